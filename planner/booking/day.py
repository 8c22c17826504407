"""One date's accepted orders, with routes that serve every one."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from planner.booking.legs import Legs
from planner.booking.parameters import BOOKING
from planner.model.booking import Booking, Order
from planner.model.problem import Vehicle
from planner.model.routes import MAX_DAY_ORDERS, Routes, RoutingProblem
from planner.model.schedule import Window
from planner.routing.data import SLACK, STOP, DayData, new_fleet, new_workspace
from planner.routing.solve import advance, load_tours, read_routes, solve
from planner.schedule.recourse.effort import rounds_for
from planner.schedule.recourse.work import day_work

_PENALTY = 1e8
"""More than any routes drive, so that no order is ever given up for a shorter way."""
_BEGIN = 1e-9
"""A share of the cooling that is past the start."""


@dataclass(frozen=True)
class Fit:
    """Routes that also serve a new booking. They hold only until the day changes."""

    booking: Booking
    routes: Routes

    extra_distance: float


class BookedDay:
    """Place k of the routes is `bookings[k - 1]`. Answers depend on the day's content alone."""

    def __init__(
        self,
        vehicles: tuple[Vehicle, ...],
        depot: Order,
        legs: Legs,
        bookings: Sequence[Booking] = (),
        tours: Sequence[Sequence[int]] = (),
    ) -> None:
        self.vehicles, self.bookings, self._legs = vehicles, list(bookings), legs
        self._fleet, self._places = new_fleet(vehicles), [depot, *(b.order for b in bookings)]
        self._matrices, self._stops = np.zeros((4, 0, 0)), np.zeros(0, dtype=STOP)
        self._connected: Order | None = None
        self._make_room()
        count = len(self._places)
        if bookings:
            self._matrices[:2, :count, :count] = legs(self._places, self._places)
            self._matrices[2:] = self._matrices[:2].transpose(0, 2, 1)
            self._matrices[:, 0, 0] = 0
        for place, booking in enumerate(bookings, 1):
            self._set_stop(place, booking)
        self.routes = Routes(tuple(map(tuple, tours)), (), 0.0)
        """Its `unserved` are none, unless the fleet has shrunk since the orders were accepted."""
        self.routes = self._place_all(len(bookings), BOOKING.recovery_work)

    def fit(self, order: Order, window: Window, work: float) -> Fit | None:
        """By insertion, or else by so much search. More work finds whatever less would."""
        booking, place = Booking(order, window), len(self._places)
        if self.routes.unserved or not self.vehicles or place > MAX_DAY_ORDERS:
            return None
        self._connect(order)
        self._set_stop(place, booking)
        routes = self._place_all(place, work if work and self._might_fit(place) else 0)
        if routes.unserved:
            return None
        path = next((0, *tour, 0) for tour in routes.tours if place in tour)
        before, _, after = path[path.index(place) - 1 :][:3]
        distance = self._matrices[0]
        detour = distance[before, place] + distance[place, after] - distance[before, after]
        return Fit(booking, routes, max(0.0, float(detour)))

    def accept(self, fit: Fit) -> None:
        self._connect(fit.booking.order)
        self._set_stop(len(self._places), fit.booking)
        self._places.append(fit.booking.order)
        self.bookings.append(fit.booking)
        self.routes = fit.routes
        self._make_room()
        self._tidy()

    def remove(self, order_id: str) -> None:
        gone, count = (
            [place.order_id for place in self._places].index(order_id, 1),
            len(self._places),
        )
        del self._places[gone], self.bookings[gone - 1]
        self._stops[gone : count - 1] = self._stops[gone + 1 : count]
        self._matrices[:, gone : count - 1] = self._matrices[:, gone + 1 : count]
        self._matrices[:, :, gone : count - 1] = self._matrices[:, :, gone + 1 : count]
        self._connected = None
        tours = (tuple(p - (p > gone) for p in tour if p != gone) for tour in self.routes.tours)
        self.routes = Routes(tuple(tours), (), 0.0)
        # Roads may break the triangle inequality, and then the shorter tour can be the later one.
        self.routes = self._place_all(len(self.bookings), BOOKING.recovery_work)
        self._tidy()

    def problem(self) -> RoutingProblem:
        """A copy, which later changes leave alone."""
        count = len(self._places)
        distance, minutes = self._matrices[:2, :count, :count].copy()
        return RoutingProblem(
            distance,
            minutes,
            earliest=np.array([0.0, *(booking.window.start for booking in self.bookings)]),
            latest=np.array([0.0, *(booking.window.end for booking in self.bookings)]),
            service=self._stops["service"][:count].copy(),
            size=self._stops["size"][:count].copy(),
            vehicles=self.vehicles,
            penalty=_PENALTY,
        )

    def _make_room(self) -> None:
        """For the places so far, and one that is being tried."""
        old, self._connected = len(self._stops), None
        if old <= len(self._places):
            size = len(self._places) * 3 // 2 + 16
            self._matrices = np.pad(self._matrices, ((0, 0), (0, size - old), (0, size - old)))
            self._stops = np.append(self._stops, np.zeros(size - old, dtype=STOP))
            self._work = new_workspace(size, len(self._fleet))

    def _connect(self, order: Order) -> None:
        """Fill in the legs of the next place, once for all the windows that it tries."""
        if self._connected != order:
            place = len(self._places)
            out = np.array(self._legs([order], self._places))[:, 0]
            back = np.array(self._legs(self._places, [order]))[:, :, 0]
            self._matrices[:, place, :place] = np.concatenate([out, back])
            self._matrices[:, :place, place] = np.concatenate([back, out])
            self._matrices[:, place, place] = 0
            self._connected = order

    def _set_stop(self, place: int, booking: Booking) -> None:
        order, window = booking.order, booking.window
        self._stops[place] = window.start, window.end + SLACK, order.service, order.size

    def _might_fit(self, place: int) -> bool:
        """Whether the fleet has the space and the hours, even if it drove nothing."""
        stops, fleet = self._stops[1 : place + 1], self._fleet
        return bool(
            stops["size"][-1] <= fleet["capacity"].max()
            and stops["size"].sum() <= fleet["capacity"].sum()
            and stops["service"].sum() <= (fleet["closes"] - fleet["opens"]).sum()
        )

    def _begin(self, count: int) -> DayData:
        """Load the routes, and insert whichever of the first `count` places they lack."""
        distance, minutes, distance_in, minutes_in = self._matrices
        counts = count, len(self._fleet)
        day = DayData(
            distance, minutes, distance_in, minutes_in, self._stops, self._fleet, *counts, _PENALTY
        )
        load_tours(self._work.trial, count, self.routes)
        self._work.rng[0] = count
        advance(day, self._work, 0, 0, 0.0, _BEGIN)
        return day

    def _place_all(self, count: int, work: float) -> Routes:
        day, rounds = self._begin(count), _rounds(count, BOOKING.slice_work)
        cycle = math.ceil(BOOKING.cycle_rounds * count / rounds)
        for step in range(int(work / BOOKING.slice_work) if self.vehicles else 0):
            if not self._work.best.bank[0]:
                break
            start, end = (_BEGIN + 0.9 * (step % cycle + edge) / cycle for edge in (0, 1))
            advance(day, self._work, rounds, cycle * rounds, start, end)
        return read_routes(self._work.best, day.vehicles)

    def _tidy(self) -> None:
        if self.vehicles:
            day, rounds = (
                self._begin(len(self.bookings)),
                _rounds(len(self.bookings), BOOKING.tidy_work),
            )
            advance(day, self._work, rounds, rounds, 0.5, 1 - _BEGIN)
            self.routes = read_routes(self._work.best, day.vehicles)


def _rounds(orders: int, work: float) -> int:
    return math.ceil(work / (day_work(orders, 2) - day_work(orders, 1)))


def offer(order: Order, wanted: Sequence[tuple[BookedDay, Window]]) -> list[Fit | None]:
    """Insertion first. The windows where that fails share the search that an offer may take."""
    fits = [day.fit(order, window, 0) for day, window in wanted]
    work = min(BOOKING.window_work, BOOKING.offer_work / max(1, fits.count(None)))
    return [fit or day.fit(order, w, work) for fit, (day, w) in zip(fits, wanted, strict=True)]


def final_routes(problem: RoutingProblem, held: Routes) -> Routes:
    """The routes to drive: a longer search, which starts from those held and keeps its best."""
    if not (problem.customers and problem.vehicles):
        return held
    return solve(problem, rounds=rounds_for(problem.customers), start=held)
