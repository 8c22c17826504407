"""Build a config's demand from a grid or a history, at the volume that is expected."""

import logging

import numpy as np

from planner.io.config.parts import OrderSettings
from planner.io.history.weeks import History
from planner.model.demand import Demand, Grid, Orders
from planner.model.errors import InputError
from planner.model.limits import MAX_WEEKLY_ORDERS, MAX_ZONES, check_limit
from planner.solvers.demand.drift import drift, recent_weeks
from planner.solvers.demand.forecast.volume import Volume
from planner.solvers.demand.forecast.zones import zone_shares

log = logging.getLogger("planner")


def build_demand(
    settings: OrderSettings, history: History | None, has_capacity: bool, forecast: Volume | None
) -> tuple[Demand, tuple[str, ...]]:
    """Give the demand and the names of its zones. A grid has no history."""
    block = settings.demand
    source: Orders | Grid
    volumes = shares = None
    if block.grid and block.customers:
        count = block.grid.rows * block.grid.columns
        check_limit(f"{settings.path}: demand.grid", "zones", count, MAX_ZONES, "Use larger cells.")
        source = Grid(block.grid.rows, block.grid.columns, block.grid.cell, block.customers)
        zones, weekly = tuple(str(number + 1) for number in range(count)), block.customers
    else:
        assert history is not None
        source, zones = _recent(settings, history.orders), history.zones
        weekly = len(source.week) / source.weeks
        if forecast:
            weekly, volumes, shares = (
                forecast.mean,
                forecast.scenarios,
                zone_shares(source, len(zones)),
            )
            _note_forecast(forecast, block.weekly)
        elif not block.scale and not block.weekly:
            _warn_of_drift(source, history.later_all)
    scale = block.weekly / weekly if block.weekly else block.scale or 1.0
    cure = "Lower the volume, or plan each depot's area apart."
    check_limit(
        f"{settings.path}: demand", "orders a week", weekly * scale, MAX_WEEKLY_ORDERS, cure
    )
    _warn_of_missing_amounts(settings, source, has_capacity)
    amounts = block.size_amount, block.service_amount
    return Demand(source, *amounts, scale, volumes=volumes, shares=shares), zones


def _note_forecast(forecast: Volume, weekly: float | None) -> None:
    low, high = forecast.range
    said = f"The forecast is {forecast.mean:,.0f} orders ({low:,.0f} to {high:,.0f})"
    if weekly:
        log.warning(f"{said}, but demand.weekly sets {weekly:,.0f}. Remove it to use the forecast.")
    else:
        log.info(f"{said}, from {forecast.model}.")


def _recent(settings: OrderSettings, orders: Orders) -> Orders:
    weeks = settings.demand.recent_weeks
    if weeks is None:
        return orders
    if weeks > orders.weeks:
        log.warning(f"demand.recent_weeks is {weeks}, but the history has only {orders.weeks}.")
        return orders
    recent = recent_weeks(orders, weeks)
    if not len(recent.week):
        raise InputError(f"{settings.path}: demand.recent_weeks: they have no orders. Raise it.")
    kept, total = len(recent.week), len(orders.week)
    log.info(f"Learning from the last {weeks} weeks only: {kept:,} of {total:,} orders.")
    return recent


def _warn_of_drift(sampled: Orders, later: Orders | None) -> None:
    if found := drift(sampled, later):
        count, latest, expected = found
        log.warning(
            f"The latest {count} weeks average {latest:,.0f} orders, "
            f"{abs(latest / expected - 1):.0%} {'above' if latest > expected else 'below'} the "
            f"{expected:,.0f} of the weeks being sampled. If that will last, set demand.weekly, "
            "demand.scale or demand.recent_weeks, or demand.forecast: auto."
        )


def _warn_of_missing_amounts(
    settings: OrderSettings, source: Orders | Grid, has_capacity: bool
) -> None:
    def lacking(name: str) -> bool:
        in_file = isinstance(source, Orders) and not np.isnan(getattr(source, name)).any()
        return getattr(settings.demand, name) is None and not in_file

    if lacking("service"):
        log.warning("Orders with no service time take 0 minutes. Set demand.service.")
    if lacking("size") and has_capacity:
        log.info("Orders with no size count as 1. Set demand.size to change that.")
