"""Draft a config from an order history."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml
from pydantic import ValidationError

from planner.files.config import Config, config_yaml
from planner.files.config.faults import describe
from planner.files.config.overrides import apply_overrides
from planner.files.storage.disk import write_whole, writing
from planner.files.tables import Frame, Source, TableLike, table_source
from planner.model.errors import InputError
from planner.problems.draft import DEFAULTS, draft_entries, draft_text
from planner.problems.history import History, read_history
from planner.problems.proposal import propose
from planner.runs.run import PathLike

_PLACE = {"depot.lat", "depot.lon", "depot.x", "depot.y"}


@dataclass(frozen=True)
class Draft:
    """The config that was written, and what was read and guessed for it."""

    path: Path
    summary: dict[str, Any]


def draft_config(
    orders: TableLike,
    *,
    out: PathLike | None = None,
    overwrite: bool = False,
    overrides: Mapping[str, object] | None = None,
) -> Draft:
    """Write a config that plans `orders` as it is, with every guess marked as one.

    `out` is a folder for config.yaml, or the name of a .yaml file; by default, the current
    folder. `overrides` gives config keys that are known, and the guesses take them into account.
    """
    source, target = table_source(orders, "orders"), Path(out or ".")
    if target.suffix.lower() not in (".yaml", ".yml") or target.is_dir():
        target /= "config.yaml"
    if target.exists() and not overwrite:
        raise InputError(
            f"{target} already exists. Give --out another folder, or add --overwrite to replace it."
        )
    config, given = _start(source, target, overrides or {})
    history = _read(source, config, placed=bool(_PLACE & given.keys()))
    proposal = propose(history, config, given)
    entries = draft_entries(_path_from(target, source), history, proposal, given)
    with writing(target.parent):
        target.parent.mkdir(parents=True, exist_ok=True)
    write_whole(target, draft_text(source.name, history, entries))
    summary = {
        "orders": history.used,
        "zones": list(history.zones),
        "weeks": history.orders.weeks,
        "weekly_mean": history.weekly_mean,
        "first": history.first.isoformat(),
        "last": history.last.isoformat(),
        "columns": dict(history.headers),
        "skipped": dict(history.skipped),
        "notes": list(history.notes),
        "guesses": {key: entry.value for key, entry in entries.items() if entry.guess},
    }
    return Draft(target, summary)


def _start(
    source: Source, target: Path, overrides: Mapping[str, object]
) -> tuple[Config, dict[str, object]]:
    """A config of the defaults and the overrides, and the overrides' values once checked."""
    data: dict[str, Any] = {}
    overridden = apply_overrides(data, overrides)
    names = set(_by_key(data))
    # Stand-ins for what a config must have, until the orders have been read.
    start = {**DEFAULTS, "demand.orders": source.absolute() if isinstance(source, Path) else source}
    start |= {} if _PLACE & names else {"depot.lat": 0, "depot.lon": 0}
    start |= {} if "fleet.types" in names else {"fleet.vehicles": 1}
    apply_overrides(data, {key: start[key] for key in start if key not in names})
    try:
        config = Config.model_validate(data, context={"folder": Path.cwd()})
    except ValidationError as error:
        raise InputError(describe(error, target, {}, overridden)) from None
    checked = _by_key(yaml.safe_load(config_yaml(config)))
    return config, {key: value for key, value in checked.items() if key in names}


def _by_key(data: Mapping[str, object]) -> dict[str, object]:
    """A config with one entry for each key of each block, such as "fleet.vehicles"."""
    entries: dict[str, object] = {}
    for top, block in data.items():
        entries |= (
            {f"{top}.{key}": block[key] for key in block}
            if isinstance(block, dict)
            else {top: block}
        )
    return entries


def _read(source: Source, config: Config, placed: bool) -> History:
    demand, depot = config.demand, config.depot
    try:
        return read_history(
            source,
            reading=demand.reading,
            depot=depot.point if placed else None,
            geographic=depot.geographic if placed else None,
            since=demand.since,
            until=demand.until,
            radius=demand.radius,
        )
    except InputError as error:
        if "demand." not in str(error):
            raise
        raise InputError(f"{error} With init, set a key by adding --set KEY=VALUE.") from None


def _path_from(target: Path, source: Source) -> str:
    """Relative where the two files are likely to move together, and else absolute."""
    if isinstance(source, Frame):
        return source.name
    folder, source = target.resolve().parent, source.resolve()
    if any(source.is_relative_to(top) for top in (folder, folder.parent) if top != top.parent):
        return Path(os.path.relpath(source, folder)).as_posix()
    return source.as_posix()
