"""Read what a table of routes says of its legs, with defaults where it says nothing."""

import logging
import math
from dataclasses import dataclass, replace
from typing import get_args

import numpy as np
import scipy

from planner.io.tables import Table
from planner.io.tables.numbers import parse_number
from planner.model.arrays import Bools, Floats, Ints
from planner.model.errors import InputError
from planner.model.trip import Law, Legs
from planner.solvers.travel.laws import lognormal_factor, mid_levels, triangle_bounds, triangle_sd

log = logging.getLogger("planner")

SPREAD = 0.25
TRIP_SPREAD = 0.1
"""Real legs run slow together. This is assumed only where nothing at all is said of spread."""
LONGEST = 1e6


@dataclass(frozen=True)
class Assumptions:
    """The user adds these to the table. Spreads are deviations, as shares of the mean."""

    law: Law | None = None
    spread: float | None = None
    trip_spread: float | None = None
    service_spread: float | None = None
    bounds_only: bool = False
    """Some methods look at each leg's minimum and maximum rather than its deviation."""

    def __post_init__(self) -> None:
        if self.law not in (None, *get_args(Law)):
            raise InputError(f"--law is {self.law}. It must be one of {', '.join(get_args(Law))}.")
        for name in ("spread", "trip_spread", "service_spread"):
            if not 0 <= (getattr(self, name) or 0) <= 2:
                raise InputError(
                    f"--{name.replace('_', '-')} is {getattr(self, name)}. "
                    "Give a share of the mean from 0 to 2, such as 0.25."
                )


def stated_legs(table: Table, rows: Ints, assume: Assumptions) -> Legs:
    mean, sd, low, high = (
        table.get(f"leg_{name}", math.nan)[rows] for name in ("mean", "sd", "min", "max")
    )
    texts = table.get("leg_samples", "")
    observed = {leg: _samples(table, row) for leg, row in enumerate(rows) if texts[row]}
    for leg, times in observed.items():
        mean[leg], sd[leg] = times.mean(), times.std()
        low[leg], high[leg] = np.fmin(low[leg], times.min()), np.fmax(high[leg], times.max())
    _check(table, rows, mean, low, high)

    bounded = ~np.isnan(low + high)
    law = _law(table, assume, bool(observed), bool((bounded & np.isnan(sd)).all()))
    sd = np.where(np.isnan(sd) & bounded, triangle_sd(mean, low, high), sd)
    sd = np.where(np.isnan(sd) & (mean == 0) & (table["order_id"][rows] == ""), 0, sd)
    silent = np.isnan(sd)
    spread = SPREAD if assume.spread is None else assume.spread
    stated = table.get("trip_spread", math.nan)[rows]
    if assume.trip_spread is None and not np.isnan(stated).all():
        for leg in np.flatnonzero(stated > 2)[:1]:
            raise table.error(rows[leg], "trip_spread is a share from 0 to 2, such as 0.1.")
        assume = replace(assume, trip_spread=float(np.nanmax(stated)))
    trip_spread = assume.trip_spread
    if trip_spread is None:
        trip_spread = (
            TRIP_SPREAD if silent.any() and (silent | (mean == 0)).all() and spread > 0 else 0.0
        )
    _say_defaults(table, assume, silent, bounded, spread, trip_spread)
    sd = np.where(silent, spread * mean, sd)
    usual_low, usual_high = triangle_bounds(mean, sd)
    low, high = np.where(np.isnan(low), usual_low, low), np.where(np.isnan(high), usual_high, high)
    if law == "triangular":
        sd = triangle_sd(mean, low, high)
        _say_pulled_in(table, rows, (3 * mean < 2 * low + high) | (3 * mean > low + 2 * high))
    samples: tuple[Floats, ...] = ()
    if law == "samples":
        scores = scipy.special.ndtri(mid_levels(200))
        samples = tuple(
            observed[leg] if leg in observed else np.maximum(mean[leg] + sd[leg] * scores, 0)
            for leg in range(len(rows))
        )
    return Legs(law, mean, sd, low, high, samples, lognormal_factor(trip_spread))


def _law(table: Table, assume: Assumptions, observed: bool, only_bounds: bool) -> Law:
    if assume.law == "samples" and not observed:
        raise InputError(
            f"{table.path}: --law samples needs a leg_samples column, with observed minutes "
            "such as '9.5 11 14', or --travel-model."
        )
    if assume.law is not None:
        return assume.law
    if observed:
        return "samples"
    return "triangular" if assume.bounds_only and only_bounds else "normal"


def _samples(table: Table, row: int) -> Floats:
    words = table["leg_samples"][row].replace(";", " ").replace("|", " ").replace(", ", " ").split()
    times = np.array([parse_number(word) for word in words])
    if not len(times) or not ((times >= 0) & (times <= LONGEST)).all():
        raise table.error(row, "leg_samples must be minutes of 0 or more, such as '9.5 11 14'.")
    return times


def _check(table: Table, rows: Ints, mean: Floats, low: Floats, high: Floats) -> None:
    if np.isnan(mean).all() and "leg_mean" not in table:
        raise InputError(
            f"{table.path}: there is no leg_mean column. Add the minutes of driving to each stop, "
            "or give lat and lon with --travel-model."
        )
    for leg in np.flatnonzero(np.isnan(mean))[:1]:
        raise table.error(rows[leg], "leg_mean is empty. Give the minutes of driving to this stop.")
    for leg in np.flatnonzero((mean < low) | (mean > high))[:1]:
        side, bound = ("below leg_min", low) if mean[leg] < low[leg] else ("above leg_max", high)
        raise table.error(
            rows[leg],
            f"leg_mean is {mean[leg]:g}, which is {side} ({bound[leg]:g}). "
            "A mean must lie between its minimum and its maximum.",
        )


def _say_defaults(
    table: Table,
    assume: Assumptions,
    silent: Bools,
    bounded: Bools,
    spread: float,
    trip_spread: float,
) -> None:
    if silent.any() and (assume.spread is None or (assume.trip_spread is None and trip_spread)):
        shared = f", and {trip_spread:.0%} for a whole trip" if trip_spread else ""
        log.warning(
            f"{table.path} gives no spread for {silent.sum():,} of {len(silent):,} legs. Assuming "
            f"a default deviation of {spread:.0%} of each leg's mean{shared}. Add leg_sd, give "
            "--spread and --trip-spread, or learn them with `planner fit`."
        )
    if assume.trip_spread is None and not trip_spread:
        log.info("Legs are taken as independent. If whole trips run slow, give --trip-spread.")
    if assume.spread is not None and not silent.any():
        log.warning(f"--spread is not used: {table.path} gives the spread of every leg.")
    if assume.bounds_only and not bounded.all():
        log.warning(
            f"{table.path} lacks leg_min or leg_max for {(~bounded).sum():,} legs. Assuming by "
            "default the ends of a triangular law, about 2.45 deviations from the mean."
        )


def _say_pulled_in(table: Table, rows: Ints, lopsided: Bools) -> None:
    if lopsided.any():
        log.info(
            f"{table.path}: no triangular law spans the bounds of {lopsided.sum():,} leg(s), as in "
            f"row {table.row_name(rows[lopsided][0])}. It keeps the mean, and pulls the far end in."
        )
