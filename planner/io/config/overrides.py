"""Apply `--set KEY=VALUE` to a config before it is checked."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from planner.io.config.by_day import DEFAULT
from planner.io.config.windows import ZoneConfig
from planner.io.config.yaml_text import NULLS, Key, dotted, parse_yaml
from planner.io.tables.folder import entries, is_glob
from planner.model.errors import InputError
from planner.solvers.demand.zone_names import match_zones

_BY_DAY = ("vehicles", "opens", "closes", "preferences", "order_days")
_AMOUNTS = {"service": "mean", "size": "mean", "capacity": "size"}
SHORT_FORMS = dict.fromkeys(_BY_DAY, DEFAULT) | _AMOUNTS
"""A single value stands for this key, so that `fleet.vehicles.Sat=3` keeps the other days."""

ORDERS = ("demand", "orders")
FILE_KEYS = {"matrix", "distance_matrix", "outlines", "postcodes"}


def apply_overrides(data: dict[str, Any], overrides: Mapping[str, object]) -> list[Key]:
    """Change `data` in place, and return the keys that were set."""
    keys: list[Key] = []
    for name, value in overrides.items():
        key = _split(name)
        if key[0] == "zones" and len(key) > 1 and isinstance(data.get("zones"), dict):
            key = ("zones", *match_zones(key[1:2], data["zones"]), *key[2:])
        block = data
        for depth, part in enumerate(key[:-1], 1):
            inner = block.get(part)
            if isinstance(inner, list):
                raise InputError(f"--set {name}: {dotted(key[:depth])} is a list. Set it whole.")
            if not isinstance(inner, dict):
                short = inner is not None and part in SHORT_FORMS
                block[part] = {SHORT_FORMS[part]: inner} if short else {}
            block = block[part]
        block[key[-1]] = _value(key, value)
        keys.append(key)
    return keys


def _split(name: str) -> tuple[str, ...]:
    parts = [part.strip("\"'") for part in name.strip().split(".")]
    if not all(parts):
        raise InputError(f"--set {name}: this is not a key. Write one such as fleet.vehicles.")
    if parts[0] == "zones":  # a zone's name may hold a dot, as in St. Mary
        rule = next((at for at in range(2, len(parts)) if parts[at] in ZoneConfig.model_fields), 2)
        parts[1:rule] = [".".join(parts[1:rule])] if len(parts) > 1 else []
    return tuple(parts)


def _value(key: tuple[str, ...], value: object) -> object:
    if isinstance(value, Mapping):
        return {str(name): _value((*key, str(name)), item) for name, item in value.items()}
    if isinstance(value, str):
        text = value.strip()
        if text in NULLS or text[0] in "[{\"'":
            data = parse_yaml(text, f"--set {dotted(key)}").data
            return _orders(data) if key == ORDERS else data
        value = text
    if key == ORDERS:
        return _orders(value)
    # The shell completes names from the current folder, so that is where they are sought first.
    is_file = len(key) > 1 and key[-1] in FILE_KEYS and isinstance(value, str | Path)
    return Path(str(value)).resolve() if is_file and Path(str(value)).is_file() else value


def _orders(value: object) -> object:
    """Resolve the orders' path like any other, though it may be a folder, a glob or a list."""
    if isinstance(value, list | tuple):
        return [_orders(item) for item in value]
    if isinstance(value, str | Path) and str(value):
        path = Path(value)
        if path.exists() or (is_glob(path) and entries(path)):
            return path.resolve()
    return value
