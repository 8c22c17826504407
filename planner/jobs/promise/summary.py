"""Make the tables, figures and warnings of a promise run."""

import logging
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from planner.io.runs.result import Run, output_text
from planner.io.runs.stored_day import DETAILS, PROMISED_ROUTES, read_day
from planner.io.tables import Table
from planner.io.tables.writer import csv_text
from planner.io.trips.promises import promises_frame
from planner.io.trips.tours import pause_kinds, tours_of
from planner.model.arrays import Floats
from planner.model.promise import Policy, Promises, Windows
from planner.model.trip import Trip
from planner.solvers.promise.simulation import Comparison, Outcome

log = logging.getLogger("planner")


def frame(trips: Sequence[Trip], promises: Sequence[Promises]) -> pd.DataFrame:
    table = promises_frame(
        [trip.vehicle for trip in trips for _ in trip.order_ids],
        [name for trip in trips for name in trip.order_ids],
        Windows(
            _joined([each.windows.start for each in promises]),
            _joined([each.windows.end for each in promises]),
        ),
        _joined([each.on_time for each in promises]),
        _joined([each.cost for each in promises]),
        expected_min=_joined([each.expected for each in promises]),
        early=_joined([each.early for each in promises]),
        late=_joined([each.late for each in promises]),
    )
    return table[table["order_id"] != ""].reset_index(drop=True)


def mean_timetable(
    table: Table, trips: Sequence[Trip], promises: Sequence[Promises]
) -> pd.DataFrame:
    """Give the routes their mean times for the report, since a plain table has no times."""
    tours, frames = tours_of(table, silent=True), []
    stated = [name for name in ("lat", "lon", "x", "y", "earliest", "latest") if name in table]
    given = table.frame()[stated].assign(kind=pause_kinds(table))
    for trip, promised in zip(trips, promises, strict=True):
        (depot, rows), start = tours[trip.vehicle], promised.expected
        left = np.append(trip.depart, start + trip.service)[:-1]
        frames.append(
            given.reindex([-1 if depot is None else depot, *rows]).assign(
                vehicle=trip.vehicle,
                order_id=["", *trip.order_ids],
                arrival=[np.nan, *np.minimum(trip.by_hour.arrive(left, trip.legs.mean), start)],
                start=[trip.depart, *start],
                service=[np.nan, *trip.service],
            )
        )
    return pd.concat(frames).replace({"kind": {"": "order"}}) if frames else given[:0]


def the_day(routed: Run | None, timetable: pd.DataFrame) -> tuple[dict[str, str], dict[str, Any]]:
    """Give the files and figures by which `route --from` and `export` can start from promises."""
    if routed and (routes := output_text(routed, "routes.csv")):
        files = {PROMISED_ROUTES: routes, DETAILS: output_text(routed, DETAILS) or ""}
        facts = {name: routed.summary.get(name) for name in ("day", "date", "capacities")}
        facts["returns"] = {tour["vehicle"]: tour["return"] for tour in routed.summary["tours"]}
        facts["left_out"] = read_day(routed).unserved
        return {name: text for name, text in files.items() if text}, facts
    return {PROMISED_ROUTES: csv_text(timetable.fillna({"kind": "depot"}).round(6))}, {}


def summary(promises: pd.DataFrame) -> dict[str, Any]:
    """Means are for one customer, and `cost` is the sum over all."""
    figures = {
        "mean_width": (promises["end_min"] - promises["start_min"]).mean(),
        "on_time": promises["on_time"].mean(),
        "least_on_time": promises["on_time"].min(),
        "expected_early": promises["early"].mean(),
        "expected_late": promises["late"].mean(),
        "cost": promises["cost"].sum(),
    }
    counts = {"customers": len(promises), "vehicles": promises["vehicle"].nunique()}
    return counts | {name: round(float(value), 6) for name, value in figures.items()}


def warn_of_weak_promises(promises: pd.DataFrame, trips: Sequence[Trip], policy: Policy) -> None:
    if policy.method == "coverage":
        weak = promises["on_time"] < policy.coverage - 0.005
        fault = f"cannot be promised {100 * policy.coverage:g}% inside the booked window"
    elif policy.method == "robust":
        weak = np.isinf(promises["cost"])
        fault = "have an infinite index: no such window in the booked hours holds the mean arrival"
    else:
        weak = promises["expected_min"] > _joined([t.latest[t.is_order] for t in trips]) + 1e-4
        fault = "are expected to be served after the booked window"
    if weak.any():
        worst = promises[weak].nsmallest(5, "on_time")
        names = ", ".join(f"{row.order_id} ({row.on_time:.0%})" for row in worst.itertuples())
        log.warning(f"{weak.sum():,} customer(s) {fault}. Least likely to be on time: {names}.")


def simulation_frame(promises: pd.DataFrame, compared: Sequence[Comparison]) -> pd.DataFrame:
    columns = {
        f"{kind}_{name}": _joined([getattr(getattr(each, kind), name) for each in compared])
        for kind in ("static", "updated")
        for name in Outcome._fields
    }
    columns["told"] = _joined([each.told for each in compared])
    columns["notice"] = _joined([each.notice for each in compared])
    return promises[["vehicle", "order_id"]].join(pd.DataFrame(columns).round(4), how="inner")


def simulation_summary(simulated: pd.DataFrame, days: int, notice: float) -> dict[str, Any]:
    outcomes = {
        kind: {
            "on_time": round(simulated[f"{kind}_on_time"].mean(), 4),
            "mean_width": round(simulated[f"{kind}_width"].mean(), 4),
            "expected_early": round(simulated[f"{kind}_early"].mean(), 4),
            "expected_late": round(simulated[f"{kind}_late"].mean(), 4),
            "cost": round(simulated[f"{kind}_cost"].sum(), 4),
        }
        for kind in ("static", "updated")
    }
    mean_notice = round(simulated["notice"].mean(), 4)
    return {"days": days, "notice": notice, **outcomes, "mean_notice": mean_notice}


def _joined(parts: Sequence[Floats]) -> Floats:
    return np.concatenate([np.empty(0), *parts])
