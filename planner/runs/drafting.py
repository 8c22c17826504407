"""The config and the history that a draft starts from."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml
from pydantic import ValidationError

from planner.files.config import Config, config_yaml
from planner.files.config.faults import describe
from planner.files.config.overrides import apply_overrides
from planner.files.tables import Source
from planner.model.errors import InputError
from planner.problems.draft import DEFAULTS
from planner.problems.history import History, read_history

DEPOT_PLACE = {"depot.lat", "depot.lon", "depot.x", "depot.y"}


def starting_config(
    source: Source, target: Path, overrides: Mapping[str, object]
) -> tuple[Config, dict[str, object]]:
    """A config of the defaults and the overrides, and the overrides' values once checked."""
    data: dict[str, Any] = {}
    overridden = apply_overrides(data, overrides)
    names = set(_by_key(data))
    # Stand-ins for what a config must have, until the orders have been read.
    start = {**DEFAULTS, "demand.orders": source.absolute() if isinstance(source, Path) else source}
    start |= {} if DEPOT_PLACE & names else {"depot.lat": 0, "depot.lon": 0}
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


def history_to_draft(source: Source, config: Config, placed: bool) -> History:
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
