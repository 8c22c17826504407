"""Hold one date's accepted orders, with routes that serve every one."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from typing import Protocol

from planner.model.booking import Booking, Order
from planner.model.fleet import Features, Vehicle
from planner.model.routes import MAX_DAY_ORDERS, Itinerary, Routes, RoutingProblem
from planner.model.schedule import Window
from planner.solvers.booking.legs import Network
from planner.solvers.booking.parameters import BOOKING
from planner.solvers.booking.places import Places
from planner.solvers.routing.alns import advance
from planner.solvers.routing.arrays import load_tours, read_routes
from planner.solvers.routing.data import DayData
from planner.solvers.routing.solve import solve
from planner.solvers.schedule.recourse.effort import rounds_for
from planner.solvers.schedule.recourse.work import day_work

_BEGIN = 1e-9
"""This share of the cooling is just past the start."""


@dataclass(frozen=True)
class Fit:
    """These routes also serve a new booking. They hold only until the day changes."""

    booking: Booking
    routes: Routes
    extra_distance: float


class Bookable(Protocol):
    def fit(self, order: Order, window: Window, work: float) -> Fit | None: ...


class BookedDay:
    """Place k of the routes is `bookings[k - 1]`. Answers depend on the day's content alone.

    The bookings that `tours` lack are inserted, and `recover` searches for room for the rest.
    """

    def __init__(
        self,
        vehicles: tuple[Vehicle, ...],
        network: Network,
        features: Features,
        bookings: Sequence[Booking] = (),
        tours: Sequence[Sequence[int]] = (),
    ) -> None:
        self._places = Places(vehicles, network, features, bookings)
        self.vehicles, self.bookings = vehicles, self._places.bookings
        self._restore(tours, 0)

    @property
    def tours(self) -> list[list[int]]:
        """List each vehicle's places as the constructor takes them, where a 0 is a reload."""
        return [
            [halt for place in tour for halt in ((0, place) if place in plan.reloads else (place,))]
            for tour, plan in zip(self.routes.tours, self.routes.itineraries, strict=True)
        ]

    def fit(self, order: Order, window: Window, work: float) -> Fit | None:
        """Try insertion, and then search for `work`. More work finds whatever less would."""
        if self.routes.unserved or not self.vehicles or len(self.bookings) >= MAX_DAY_ORDERS:
            return None
        booking = Booking(order, window)
        place = self._places.propose(booking)
        if not self._place_all(place, work if work and self._places.might_fit(place) else 0):
            return None
        routes = self._best()
        return Fit(booking, routes, self._detour(routes, place))

    def accept(self, fit: Fit) -> None:
        self._places.add(fit.booking)
        self.routes = fit.routes
        self._tidy()

    def remove(self, order_id: str) -> None:
        tours, left_out = self.tours, self.routes.unserved
        gone = self._places.remove(order_id)
        # Roads may break the triangle inequality, and then the shorter tour can be the later one.
        work = BOOKING.recovery_work
        if left_out:
            work = 0 if gone in left_out else BOOKING.mending_work
        self._restore([[p - (p > gone) for p in tour if p != gone] for tour in tours], work)
        self._tidy()

    def recover(self) -> None:
        """Search at length for routes that also serve the orders that are left out."""
        self._restore(self.tours, BOOKING.recovery_work)

    def problem(self) -> RoutingProblem:
        return self._places.problem(range(1, len(self.bookings) + 1))

    def served(self) -> tuple[list[Booking], RoutingProblem, Routes]:
        """Give the bookings that fit, with a problem and routes that have only those."""
        places = sorted(place for tour in self.routes.tours for place in tour)
        new = {place: number for number, place in enumerate(places, 1)}
        routes = replace(
            self.routes,
            tours=tuple(tuple(new[place] for place in tour) for tour in self.routes.tours),
            unserved=(),
            itineraries=tuple(
                replace(plan, reloads=tuple(new[place] for place in plan.reloads))
                for plan in self.routes.itineraries
            ),
        )
        return [self.bookings[place - 1] for place in places], self._places.problem(places), routes

    def _restore(self, tours: Sequence[Sequence[int]], work: float) -> None:
        plans = (Itinerary(0.0, tuple(b for a, b in pairwise(tour) if not a)) for tour in tours)
        self.routes = Routes(tuple(map(tuple, tours)), (), 0.0, tuple(plans))
        """No order is unserved, unless the fleet has shrunk since the orders were accepted."""
        self._place_all(len(self.bookings), work)
        self.routes = self._best()

    def _detour(self, routes: Routes, place: int) -> float:
        number = next(number for number, tour in enumerate(routes.tours) if place in tour)
        path = (0, *routes.tours[number], 0)
        reloads = routes.itineraries[number].reloads
        before, _, after = path[path.index(place) - 1 :][:3]
        before, after = before * (place not in reloads), after * (after not in reloads)
        leg = partial(self._places.distance, self.vehicles[number].depot)
        return max(0.0, leg(before, place) + leg(place, after) - leg(before, after))

    def _begin(self, count: int) -> DayData:
        """Load the routes, and insert whichever of the first `count` places they lack."""
        day, work = self._places.data(count), self._places.work
        load_tours(work.trial, count, self.routes)
        work.rng[0] = count
        advance(day, work, 0, 0, 0.0, _BEGIN)
        return day

    def _place_all(self, count: int, work: float) -> bool:
        day, rounds = self._begin(count), self._rounds(count, BOOKING.slice_work)
        cycle, bank = math.ceil(BOOKING.cycle_rounds * count / rounds), self._places.work.best.bank
        for step in range(int(work / BOOKING.slice_work) if self.vehicles else 0):
            if not bank[0]:
                break
            start, end = (_BEGIN + 0.9 * (step % cycle + edge) / cycle for edge in (0, 1))
            advance(day, self._places.work, rounds, cycle * rounds, start, end)
        return not bank[0]

    def _tidy(self) -> None:
        if self.vehicles:
            rounds = self._rounds(len(self.bookings), BOOKING.tidy_work)
            day = self._begin(len(self.bookings))
            advance(day, self._places.work, rounds, rounds, 0.5, 1 - _BEGIN)
            self.routes = self._best()

    def _best(self) -> Routes:
        return read_routes(self._places.work.best, len(self.vehicles))

    def _rounds(self, orders: int, work: float) -> int:
        return math.ceil(work / self._places.slowness / (day_work(orders, 2) - day_work(orders, 1)))


def offer(order: Order, wanted: Sequence[tuple[Bookable, Window]]) -> list[Fit | None]:
    """Try insertion first. The windows where it fails share the search that an offer may take."""
    fits = [day.fit(order, window, 0) for day, window in wanted]
    work = min(BOOKING.window_work, BOOKING.offer_work / max(1, fits.count(None)))
    return [fit or day.fit(order, w, work) for fit, (day, w) in zip(fits, wanted, strict=True)]


def final_routes(problem: RoutingProblem, held: Routes) -> Routes:
    """Find the routes to drive by a longer search, which starts from `held` and keeps its best."""
    if not (problem.customers and problem.vehicles):
        return held
    return solve(problem, rounds=rounds_for(problem.customers), start=held)
