"""A config and the files that it names, as one problem that is ready to solve."""

import logging
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from planner.demand.profile import profile
from planner.files.config import Config, ConfigLike, config_yaml, load_config
from planner.files.schedules.outlines import read_outlines
from planner.files.tables import Source
from planner.model.arrays import Floats
from planner.model.demand import Orders
from planner.model.outlines import Outlines
from planner.model.problem import Costs, Problem, Zone
from planner.model.search import SearchSettings
from planner.model.travel import Traffic
from planner.problems.fleet import build_days
from planner.problems.forecast import build_demand
from planner.problems.history import History
from planner.problems.travel import planning_travel
from planner.problems.zone_rules import build_zones
from planner.schedule.rules.workload import workload

FIRST_CHOICE_ORDERS = 2
"""A first choice of day is worth the driving for this many orders, unless the config says."""

log = logging.getLogger("planner")


@dataclass(frozen=True, eq=False)
class Case:
    problem: Problem
    config: Config
    history: History | None
    """None for a grid."""
    outlines: Outlines | None
    notes: tuple[str, ...]
    """What was guessed, skipped or worth a warning. They have been logged."""

    @property
    def settings(self) -> SearchSettings:
        return self.config.search.settings

    @property
    def later(self) -> Orders | None:
        """The orders after `demand.until` that lie in the problem's zones."""
        return self.history.later if self.history else None

    @property
    def later_zones(self) -> tuple[str, ...]:
        """The zones that have orders only after `demand.until`."""
        return self.history.later_zones if self.history else ()

    @property
    def inputs(self) -> tuple[Source, ...]:
        """The files and frames that the problem is made from, the config first."""
        return (*filter(None, [self.config.file]), *self.tables)

    @property
    def tables(self) -> tuple[Source, ...]:
        return (*filter(None, [self.config.demand.orders]), *self.config.travel.files)

    @property
    def yaml(self) -> str:
        return config_yaml(self.config)


def load_case(source: ConfigLike, overrides: Mapping[str, object] | None = None) -> Case:
    with _kept_notes() as notes:
        config = load_config(source, overrides)
        days = build_days(config)
        demand, names, history = build_demand(config)
        week = profile(demand, len(names), config.depot.geographic)
        travel = planning_travel(config, demand.source, names, week.centre)
        load = workload(demand, week, travel, np.array(config.depot.point), days)
        later_names = history.later_zones if history else ()
        zones = build_zones(config, names, later_names, days, load.reach, load.work)
        costs = _costs(config, zones, load.distance_per_order)
        outlines = _outlines(config, names, week.centre)
    problem = Problem(days, zones, config.depot.point, demand, travel, costs, _traffic(config))
    return Case(problem, config, history, outlines, tuple(notes))


def _traffic(config: Config) -> Traffic | None:
    block = config.travel
    if not (block.spread or block.shared_spread):
        return None
    return Traffic(block.spread or 0.0, block.shared_spread or 0.0, block.law or "lognormal")


def _outlines(config: Config, zones: tuple[str, ...], centres: Floats) -> Outlines | None:
    block, geographic = config.report, config.depot.geographic
    if block.outlines is None:
        return None
    return read_outlines(
        block.outlines, block.name_property, zones, geographic=geographic, centres=centres
    )


def _costs(config: Config, zones: tuple[Zone, ...], distance_per_order: float) -> Costs:
    block = config.costs
    first_choice = block.first_choice or 0.0
    ranged = any(len(set(map(len, zone.day_sets))) > 1 for zone in zones)
    if ranged and block.first_choice is None:
        # At no value, the fewest visits would nearly always win, as they drive the least.
        first_choice = float(f"{FIRST_CHOICE_ORDERS * distance_per_order * block.distance:.2g}")
        log.info(
            f"Visits are a range, so a customer's first choice of day is valued at "
            f"{first_choice:g}: about the driving for {FIRST_CHOICE_ORDERS} orders. "
            "Set costs.first_choice to change that."
        )
    return Costs(block.unserved, block.distance, first_choice)


@contextmanager
def _kept_notes() -> Iterator[list[str]]:
    """Keep all that is logged but progress, whatever level the caller has chosen to see."""
    notes: list[str] = []
    shown, own_level = log.getEffectiveLevel(), log.level

    def keep(record: logging.LogRecord) -> bool:
        if not hasattr(record, "passing"):
            notes.append(record.getMessage())
        return record.levelno >= shown

    log.addFilter(keep)
    log.setLevel(min(shown, logging.INFO))
    try:
        yield notes
    finally:
        log.setLevel(own_level)
        log.removeFilter(keep)
