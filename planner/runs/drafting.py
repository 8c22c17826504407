"""The config and the history that a draft starts from."""

import logging
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import yaml
from pydantic import ValidationError

from planner.demand.fitting.choices import CustomerFit
from planner.files.config import Config, config_yaml
from planner.files.config.faults import describe
from planner.files.config.overrides import apply_overrides
from planner.files.orders.unread import suggested_columns
from planner.files.tables import Source, Table
from planner.model.errors import InputError
from planner.problems.draft import DEFAULTS, Entry, guessed
from planner.problems.history import History
from planner.problems.notes import kept_notes
from planner.problems.order_history import configured_history, configured_table
from planner.problems.past_choices import fitted_customers
from planner.problems.postcodes import suggested_country
from planner.problems.zoning import designed_areas, rezoned, suggested_zoning

DEPOT_PLACE = {"depot.lat", "depot.lon", "depot.x", "depot.y", "depots"}


def starting_config(
    source: Source, target: Path, overrides: Mapping[str, object]
) -> tuple[Config, dict[str, object]]:
    """A config of the defaults and the overrides, and the overrides' values once checked."""
    data: dict[str, Any] = {}
    overridden = apply_overrides(data, overrides)
    names = set(_by_key(data))
    # Stand-ins for what a config must have, until the orders have been read.
    start = {**DEFAULTS, "demand.orders": source.absolute() if isinstance(source, Path) else source}
    if "depots" in names:
        start = {key: value for key, value in start.items() if not key.startswith("depot.")}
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
            if isinstance(block, dict) and top != "depots"
            else {top: block}
        )
    return entries


def history_to_draft(
    source: Source, target: Path, overrides: Mapping[str, object]
) -> tuple[History, Config, dict[str, object], dict[str, Entry], CustomerFit]:
    """The history, its config, the user's keys, the keys that the export needs, and the fit."""
    config, given = starting_config(source, target, overrides)
    try:
        with kept_notes(silent=True):
            table = configured_table(config, needs_zone=False)
        needed = {key: e for key, e in _needed_keys(table, config).items() if key not in given}
        weight = {f"demand.columns.{k}": v for k, v in suggested_columns(table).items()}
        more = weight | {key: entry.value for key, entry in needed.items()}
        config = starting_config(source, target, more | dict(overrides))[0]
        zoning = config.demand.zoning
        if weight or not ("zone" in table or (zoning and zoning.by_place)):
            table = configured_table(config, needs_zone=not (zoning and zoning.by_place))
        else:
            for note in table.notes:
                logging.getLogger("planner").warning(note)
        history = configured_history(config, table, has_depot=bool(DEPOT_PLACE & given.keys()))
    except InputError as error:
        if "demand." not in str(error):
            raise
        raise InputError(f"{error} With init, set a key by adding --set KEY=VALUE.") from None
    if zoning and zoning.design:
        history = rezoned(history, designed_areas(config, history))
    return history, config, given, needed, fitted_customers(history, table, zoning)


def _needed_keys(table: Table, config: Config) -> dict[str, Entry]:
    """For an export that lacks places, or zones that can be planned."""
    needed = {}
    if suggestion := suggested_zoning(table):
        needed["demand.zoning"] = guessed(*suggestion)
    placed = any(name in table and not np.isnan(table[name]).all() for name in ("lat", "x"))
    if not placed and "zone" in table and not config.demand.postcodes:
        if not (country := suggested_country(table)):
            raise InputError(
                f"{table.path}: the orders have no coordinates, so they must be placed by their "
                f"{table.headers['zone']!r}. Set demand.postcodes to their country's two-letter "
                "code, or to a GeoNames postal file. If there are coordinates, set demand.columns."
            )
        needed["demand.postcodes"] = guessed(country, "places the orders by their postcodes")
    return needed
