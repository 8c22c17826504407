"""A rich tour's risk. Its orders, breaks and reloads become a chain of plain stops.

Each sample is driven through the hours first, so that the chain's legs have the traffic in them.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.model.promise import Windows
from planner.model.routes import Itinerary, Routes, RoutingProblem
from planner.model.trip import Legs, Trip
from planner.solvers.promise.design import bounded_legs
from planner.solvers.risk.criterion import ROBUST_WINDOW, Criterion
from planner.solvers.risk.day import STOP, VEHICLE, Day, Measure, stops
from planner.solvers.risk.paths import tour_risks
from planner.solvers.risk.scores import Promised, Score, score_plan
from planner.solvers.risk.service import WithService
from planner.solvers.risk.traffic import HELD_OUT, Traffic
from planner.solvers.routing.checker import Visit, legs, timetable


@dataclass(frozen=True, eq=False)
class Chain:
    """An entry for each visit, and last for the return."""

    trip: Trip
    tails: Ints
    heads: Ints
    orders: Ints
    """The place of each order, and 0 for the rest."""

    @property
    def scored(self) -> Ints:
        return np.append(np.flatnonzero(self.orders), len(self.orders) - 1)

    @property
    def tour(self) -> tuple[int, ...]:
        return tuple(range(1, len(self.orders)))


@dataclass(frozen=True, eq=False)
class Scorer:
    problem: RoutingProblem
    driving: Traffic
    service: WithService | None
    criterion: Criterion
    columns: Ints | None = None
    """The training samples to use, if not all."""

    def risks(self, vehicle: int, tour: tuple[int, ...], plan: Itinerary) -> Floats:
        """Of each order, and last of the return."""
        chain = self._chain(vehicle, tour, plan)
        return tour_risks(self._day(chain), 0, chain.tour)[chain.scored]

    def score(self, routes: Routes) -> Score:
        rows, promises = [np.zeros((7, 0))], [np.zeros((4, 0))]
        for vehicle, (tour, plan) in enumerate(zip(routes.tours, routes.itineraries, strict=True)):
            if tour:
                chain = self._chain(vehicle, tour, plan)
                samples = dict(zip(legs(chain.tour), self._driven(chain, True), strict=True))
                own = score_plan(self._day(chain), samples, (chain.tour,))
                figures = own.risk, own.late_chance, own.late_minutes, own.wait, own.mean_delay
                rows.append(
                    np.array([own.vehicle + vehicle, chain.orders, *figures])[:, chain.scored]
                )
                if own.promised:
                    windows, *outcomes = own.promised
                    promises.append(np.array([*windows, *outcomes])[:, chain.scored])
        vehicles, places, risk, chance, minutes, wait, delay = np.hstack(rows)
        start, end, kept, outside = np.hstack(promises)
        promised = Promised(Windows(start, end), kept, outside)
        return Score(
            routes.tours, routes.distance, vehicles.astype(np.int64), places.astype(np.int64),
            risk, chance, minutes, wait, delay, promised if self.criterion.sets_windows else None,
            routes.itineraries, routes.vehicle_cost,
        )  # fmt: skip

    @cached_property
    def _stops(self) -> np.ndarray:
        return stops(self.problem, self.criterion)

    def _chain(self, number: int, tour: tuple[int, ...], plan: Itinerary) -> Chain:
        vehicle = self.problem.vehicles[number]
        home, due = (
            self.problem.home(vehicle),
            min(vehicle.closes, plan.departure + vehicle.max_duration),
        )
        back = Visit(home, 0.0, due, due, due, "depot", (-np.inf, due))
        visits = [*timetable(self.problem, vehicle, tour, plan).visits, back]
        heads = np.array([visit.place for visit in visits])
        orders = heads * np.array([visit.kind == "order" for visit in visits])
        earliest, latest = np.array([visit.window for visit in visits]).T
        latest[:-1][orders[:-1] == 0] = np.inf
        none = np.zeros(len(visits))
        trip = replace(
            Trip.of_legs(Legs("normal", none, none, none, none), plan.departure),
            service=np.array([visit.end - visit.start for visit in visits]),
            service_sd=self.service.sd[orders] if self.service else none,
            earliest=earliest,
            latest=latest,
            by_hour=self.problem.features.by_hour,
        )
        return Chain(trip, np.append(home, heads[:-1]), heads, orders)

    def _driven(self, chain: Chain, held_out: bool) -> Floats:
        """Each leg's sampled minutes, with the overrun of the service before it."""
        trip, draw = chain.trip, self.driving.held_out if held_out else self.driving.training
        times = draw(chain.tails, chain.heads) * (chain.tails != chain.heads)[:, None]
        overruns = np.zeros_like(times)
        if self.service:
            times = np.tile(times, max(HELD_OUT // times.shape[1], 1) if held_out else 1)
            overruns = self.service.overruns(
                np.append(0, chain.orders[:-1]), times.shape[1], held_out
            )
        clock = np.full(times.shape[1], trip.depart)
        for stop in range(len(times) if trip.by_hour else 0):
            arrival = trip.by_hour.arrive(clock + overruns[stop], times[stop])
            times[stop] = arrival - clock - overruns[stop]
            clock = np.maximum(arrival, trip.earliest[stop]) + trip.service[stop]
        times += overruns
        return times if held_out or self.columns is None else times[:, self.columns]

    def _day(self, chain: Chain) -> Day:
        trip, count, criterion = chain.trip, len(chain.orders), self.criterion
        table = np.zeros(count, dtype=STOP)
        table[:] = self._stops[np.append(0, chain.orders[:-1])]
        for name in ("earliest", "latest", "service"):
            table[name][1:] = getattr(trip, name)[:-1]
        table["width"][1:] = np.minimum(table["width"][1:], (trip.latest - trip.earliest)[:-1])
        row = np.repeat(np.arange(count), count).reshape(count, count)  # Stop k is left by leg k.
        samples, bounds = np.zeros((count, 1)), np.zeros((0, 3))
        if criterion.kind == ROBUST_WINDOW:
            mean, low, high = np.array(self.driving.bounds(chain.tails, chain.heads)) * (
                chain.tails != chain.heads
            )
            timed = bounded_legs(replace(trip, legs=Legs("normal", mean, mean * 0, low, high)))
            bounds = np.column_stack(timed[:3]) - table["service"][:, None]
        else:
            samples = np.ascontiguousarray(self._driven(chain, False))
        measure = Measure(
            criterion.kind,
            float(criterion.radius),
            criterion.growth,
            table,
            row,
            samples,
            np.zeros(0),
        )
        shift = np.array([(0.0, trip.depart, trip.latest[-1], 0)], dtype=VEHICLE)
        unused = np.zeros((count, count))
        return Day(measure, unused, unused, shift, np.arange(1, count), bounds, True, False)
