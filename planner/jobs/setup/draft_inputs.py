"""Read the config and the history that a draft starts from."""

import logging
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import yaml
from pydantic import ValidationError

from planner.io.config.faults import describe
from planner.io.config.load import config_yaml
from planner.io.config.overrides import apply_overrides
from planner.io.config.schema import Config
from planner.io.config.zoning import ZoningConfig
from planner.io.history.reading import configured_history, configured_table
from planner.io.history.rows import zone_numbers
from planner.io.history.weeks import History
from planner.io.notes import kept_notes
from planner.io.orders.unread import suggested_columns
from planner.io.postcodes.country import suggested_country
from planner.io.postcodes.placing import could_be_placed, postcode_file
from planner.io.tables import Source, Table
from planner.jobs.setup.draft import DEFAULTS, Entry, guessed
from planner.jobs.setup.proposal import propose
from planner.jobs.week.problem.zone_design import designed_areas, rezoned, suggested_zoning
from planner.model.errors import InputError, PlannerError
from planner.solvers.demand.fitting.choices import CustomerFit
from planner.solvers.demand.fitting.fit import fit_customers

DEPOT_PLACE = {"depot.lat", "depot.lon", "depot.x", "depot.y", "depots"}

_WORTH_PLACING = 0.05
"""With this share of the orders lacking a place, the draft takes up their postcodes."""


def starting_config(
    source: Source, target: Path, overrides: Mapping[str, object]
) -> tuple[Config, dict[str, object]]:
    """Give a config of the defaults and overrides, and the overrides' values once checked."""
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
    """Flatten a config to one entry for each key of each block, such as "fleet.vehicles"."""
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
    """Give the history, its config, the user's keys, the keys the export needs, and the fit."""
    config, given = starting_config(source, target, overrides)
    try:
        with kept_notes(silent=True):
            table = configured_table(config.order_settings, needs_zone=False)
        needed = {key: e for key, e in _needed_keys(table, config).items() if key not in given}
        weight = {f"demand.columns.{k}": v for k, v in suggested_columns(table).items()}
        more = weight | {key: entry.value for key, entry in needed.items() if not entry.hint}
        config = starting_config(source, target, more | dict(overrides))[0]
        zoning = config.demand.zoning
        if weight or not ("zone" in table or (zoning and zoning.by_place)):
            table = configured_table(
                config.order_settings, needs_zone=not (zoning and zoning.by_place)
            )
        else:
            for note in table.notes:
                logging.getLogger("planner").warning(note)
        history = configured_history(
            config.order_settings, table, has_depot=bool(DEPOT_PLACE & given.keys())
        )
    except InputError as error:
        if "demand." not in str(error):
            raise
        raise InputError(f"{error} With init, set a key by adding --set KEY=VALUE.") from None
    fit = fitted_customers(history, table, zoning)
    if zoning and zoning.design:
        history = _designed(history, config, given)
    return history, config, given, needed, fit


def _designed(history: History, config: Config, given: Mapping[str, object]) -> History:
    """Draw the zones as `check` will, which is with the speed and the days of the draft."""
    rough = rezoned(history, designed_areas(config.zone_settings, history))
    proposal = propose(rough, config, given)
    travel = config.travel.model_copy(update={"speed": proposal.speed})
    settings = replace(config.zone_settings, travel=travel, days=len(proposal.days))
    if settings == config.zone_settings:
        return rough
    return rezoned(history, designed_areas(settings, history))


def _needed_keys(table: Table, config: Config) -> dict[str, Entry]:
    """Guess the keys for an export that lacks places, or lacks zones that can be planned."""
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
    elif "lat" in table and "lon" in table and "x" not in table and not config.demand.postcodes:
        points = np.column_stack([table["lat"], table["lon"]])
        if (bare := could_be_placed(points, table.get("zone", ""))).mean() >= _WORTH_PLACING:
            needed["demand.postcodes"] = _for_the_rest(suggested_country(table), int(bare.sum()))
    return needed


def _for_the_rest(country: str | None, count: int) -> Entry:
    """The other orders have places, so the draft can do without a file that is not to be had."""
    why = f"places the {count:,} orders that have no coordinates"
    if country is None:
        return Entry("XX", f"your country's two-letter code {why}", hint=True)
    try:
        postcode_file(country)
    except PlannerError as error:
        logging.getLogger("planner").warning(str(error))
        return Entry(country, why, hint=True)
    return guessed(country, why)


def fitted_customers(history: History, table: Table, zoning: ZoningConfig | None) -> CustomerFit:
    """`table` is the history's own, with the zones as the file has them.

    Days were offered by those, and `zoning` may join zones that had different days.
    """
    ordered, choices = history.orders.ordered, history.choices
    if choices is None or zoning is None or zoning.design or zoning.by == "column":
        return fit_customers(ordered, choices)
    in_file = zone_numbers(table.get("zone", ""))[0][history.rows]
    return fit_customers(ordered, replace(choices, zone=in_file), choices.zone)
