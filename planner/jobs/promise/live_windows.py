"""`LiveWindows` says who is to be told a new window now."""

import math
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from planner.io.runs.earlier import promised_source
from planner.io.runs.result import PathLike, Run
from planner.io.tables import Frame, TableLike, table_source
from planner.io.trips import updates as files
from planner.io.trips.live_state import read_live
from planner.model.clock import hhmm
from planner.model.errors import InputError
from planner.model.promise import Update
from planner.solvers.promise.assumption import service_assumption
from planner.solvers.promise.tracker import DEPOT, due_updates, unreported

CLOCK_SKEW = 1.0
"""A stop may be reported done this many minutes after `now`, which is often cut to the minute."""
Report = tuple[object, object, float | str]

NOTICE = 30.0


class LiveWindows:
    """Follow the routes of a promise run through the day. Each customer gets one update at most.

    It starts from the run's log of updates, and from then on keeps track in memory. It writes
    nothing: to carry on after a restart, pass the vehicle and order of those told as `told`.
    """

    def __init__(
        self,
        run: PathLike | Run,
        *,
        notice: float = NOTICE,
        told: Iterable[tuple[object, object]] = (),
    ) -> None:
        check_notice(notice)
        self._notice = notice
        source = promised_source(run)
        self._policy, promised = read_live(source)
        self.service_assumption = service_assumption([each.trip for each in promised])
        """This sentence tells the user if service is taken never to vary, and is else None."""
        self._trips = {each.trip.vehicle: each for each in promised}
        self._stops = {
            vehicle: {name: stop for stop, name in enumerate(each.trip.order_ids)} | {"": DEPOT}
            for vehicle, each in self._trips.items()
        }
        self._done: dict[str, dict[int, float]] = {vehicle: {} for vehicle in self._trips}
        self._told: dict[str, set[int]] = {vehicle: set() for vehicle in self._trips}
        logged = files.read_log(source) if isinstance(source, Path) else ()
        for vehicle, order_id in (*logged, *told):
            stop = self._stops.get(str(vehicle), {}).get(str(order_id), DEPOT)
            if stop != DEPOT:
                self._told[str(vehicle)].add(stop)

    def update(self, done: Iterable[Report] | TableLike = (), *, now: float | str) -> list[Update]:
        """List the updates to send now, given the stops done so far.

        `done` is a progress table, or rows of vehicle, order and the time at which it was left.
        Rows from earlier calls are remembered. Times are `HH:MM`, or minutes after midnight.
        """
        minute = files.minutes_of(now, "now")
        for (vehicle, stop), time in self._checked(done, minute).items():
            self._done[vehicle][stop] = time
        updates = []
        for vehicle, promised in self._trips.items():
            told, left = self._told[vehicle], self._done[vehicle]
            due = due_updates(promised, self._policy, left, told, minute, self._notice)
            told.update(self._stops[vehicle][update.order_id] for update in due)
            updates += due
        return updates

    @property
    def unreported(self) -> list[tuple[str, str]]:
        """List the vehicle and order of each stop that is not done, though a later one is."""
        return [
            (vehicle, promised.trip.order_ids[stop])
            for vehicle, promised in self._trips.items()
            for stop in unreported(promised.trip, self._done[vehicle])
        ]

    def _checked(
        self, done: Iterable[Report] | TableLike, now: float
    ) -> dict[tuple[str, int], float]:
        """Check every row before any is taken in, so that a refused call changes nothing."""
        table = None
        if isinstance(done, str | pd.DataFrame | Frame) or not isinstance(done, Iterable):
            table = files.read_progress(table_source(done, "progress"))
            done = zip(table["vehicle"], table["order_id"], table["done"], strict=True)
        reports: Iterable[Any] = done
        found: dict[tuple[str, int], float] = {}
        for row, (vehicle, order_id, time) in enumerate(reports):
            try:
                name = "" if order_id is None else str(order_id)
                key = str(vehicle), self._stop(str(vehicle), name)
                if isinstance(time, float) and math.isnan(time):
                    continue
                left = files.minutes_of(time, "done")
                if left > now + CLOCK_SKEW:
                    raise InputError(
                        f"done is {hhmm(left)}, which is later than now ({hhmm(now)}). "
                        "Check the time now, or leave the row out."
                    )
                if found.setdefault(key, left) != left:
                    raise InputError("an earlier row gives this stop another time. Remove one.")
            except InputError as error:
                if table is None:
                    raise InputError(f"Progress, row {row + 1}: {error}") from None
                raise table.error(row, str(error)) from None
        return found

    def _stop(self, vehicle: str, order_id: str) -> int:
        if vehicle not in self._stops:
            known = ", ".join(list(self._stops)[:10]) or "none"
            raise InputError(f"vehicle {vehicle!r} is not in this run, whose vehicles are {known}.")
        if order_id not in self._stops[vehicle]:
            raise InputError(
                f"order {order_id!r} is not a stop of vehicle {vehicle}. "
                "Use the vehicle and order_id as in the run's promises.csv."
            )
        return self._stops[vehicle][order_id]


def check_notice(notice: float) -> None:
    if not 0 <= notice < math.inf:
        raise InputError(f"--notice is {notice}. Give minutes of 0 or more, such as 30.")
