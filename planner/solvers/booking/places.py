"""Keep a date's depots and orders in the router's arrays, which grow as bookings come."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from planner.model.booking import Booking, Order
from planner.model.fleet import Features, Vehicle, skill_bits
from planner.model.routes import Matrix, Needs, RoutingProblem
from planner.solvers.booking.legs import Network, points_of
from planner.solvers.routing.arrays import lines_of, new_fleet, periods_of, set_points, uses_of
from planner.solvers.routing.data import SLACK, STOP, DayData, Lines, new_workspace
from planner.solvers.schedule.recourse.work import slowness
from planner.solvers.travel.legs import in_space, straight_legs

_PENALTY = 1e8
"""The penalty exceeds any routes' distance, so no order is ever given up for a shorter way."""


class Places:
    """Place k is `bookings[k - 1]`. The place after the last is for a booking that is tried.

    Further depots have the last places of the arrays.
    """

    def __init__(
        self,
        vehicles: tuple[Vehicle, ...],
        network: Network,
        features: Features,
        bookings: Sequence[Booking],
    ) -> None:
        self.vehicles, self.bookings = vehicles, list(bookings)
        self._network, self._features = network, features
        self._orders = [booking.order for booking in bookings]
        self._depots = [depot for depot, _ in network.depots]
        self._fleet, self._periods = new_fleet(vehicles), periods_of(features)
        self._uses = {
            (ready, pickups): uses_of(features, self._fleet, ready=ready, pickups=pickups)
            for ready in (False, True)
            for pickups in (False, True)
        }
        self._lines = lines_of(network.lines) if network.lines else Lines()
        self.slowness = slowness(self._uses[False, False])
        self._stops = np.zeros(len(self._depots), dtype=STOP)
        self._matrices = np.zeros((0 if network.lines else 4, len(self._stops), len(self._stops)))
        """They hold distance, minutes and the transposes of both. Straight lines need none."""
        self._connected: Order | None = None
        self._make_room()
        self._connect(1, self._orders)
        for place, booking in enumerate(bookings, 1):
            self._set_stop(place, booking)

    def propose(self, booking: Booking) -> int:
        """Put the booking in the next place. Its legs are found once for all its windows."""
        place = len(self._orders) + 1
        if self._connected != booking.order:
            self._connected = None
            self._connect(place, [booking.order])
            self._connected = booking.order
        self._set_stop(place, booking)
        return place

    def add(self, booking: Booking) -> None:
        self.propose(booking)
        self.bookings.append(booking)
        self._orders.append(booking.order)
        self._make_room()

    def remove(self, order_id: str) -> int:
        """Return the place that the order had. Later places move up."""
        gone, count = [o.order_id for o in self._orders].index(order_id) + 1, len(self._orders) + 1
        del self._orders[gone - 1], self.bookings[gone - 1]
        to, rest = slice(gone, count - 1), slice(gone + 1, count)
        self._stops[to] = self._stops[rest]
        self._stops["order"] = np.arange(len(self._stops))
        self._matrices[:, to] = self._matrices[:, rest]
        self._matrices[:, :, to] = self._matrices[:, :, rest]
        self._connected = None
        return gone

    def data(self, count: int) -> DayData:
        """Give the day of the first `count` places after the depot."""
        arrays = self._matrices, self._stops, self._fleet, self._periods
        own = self._stops[1 : count + 1]
        uses = self._uses[bool(own["ready"].any()), bool(own["pickups"].any())]
        return DayData(*arrays, count, len(self._fleet), self._room, _PENALTY, self._lines, uses)

    def distance(self, depot: int, tail: int, head: int) -> float:
        """Measure a leg, where place 0 is that depot. Either end may be the order on trial."""
        if not self._network.lines:
            home = self._homes[depot]
            return float(self._matrices[0, tail or home, head or home])
        places = [self._depots[depot], *self._orders, self._connected or self._depots[depot]]
        return float(self._network.between([places[tail]], [places[head]])[0][0, 0])

    def might_fit(self, place: int) -> bool:
        """Say whether the fleet has the space and the hours, even if it drove nothing."""
        stops, fleet = self._stops[1 : place + 1], self._fleet
        sizes, capacity = stops["sizes"], fleet["capacity"]
        return bool(
            (sizes[-1] <= capacity).all(axis=1).any()
            and ((fleet["reload"] >= 0).any() or (sizes.sum(axis=0) <= capacity.sum(axis=0)).all())
            and stops["service"].sum() <= (fleet["closes"] - fleet["opens"]).sum()
        )

    def problem(self, places: Sequence[int]) -> RoutingProblem:
        """Give a copy of the day with only these orders, which later changes leave alone."""
        stops, count = self._stops[[0, *places]], len(places) + 1
        sizes = stops["sizes"][:, 1 : len(self._features.capacities)]
        own = {name: stops[name] for name in ("skills", "ready", "pickups")}
        return RoutingProblem(
            *self._legs(places),
            earliest=stops["earliest"],
            latest=np.array([0.0, *(self.bookings[place - 1].window.end for place in places)]),
            service=stops["service"],
            size=stops["sizes"][:, 0],
            vehicles=self.vehicles,
            penalty=_PENALTY,
            features=self._features,
            given_needs=Needs.none(count, more_sizes=sizes, **own),
        )

    def _legs(self, places: Sequence[int]) -> tuple[Matrix, Matrix]:
        if self._network.lines:
            orders = (self._orders[place - 1] for place in places)
            points = points_of([self._depots[0], *orders, *self._depots[1:]])
            return straight_legs(self._network.lines, points)
        rows = [0, *places, *self._homes[1:]]
        return self._matrices[0][np.ix_(rows, rows)], self._matrices[1][np.ix_(rows, rows)]

    @property
    def _room(self) -> int:
        """Count the orders that the arrays can hold."""
        return len(self._stops) - len(self._depots)

    @property
    def _homes(self) -> list[int]:
        return [0, *range(self._room + 1, len(self._stops))]

    def _make_room(self) -> None:
        self._connected = None
        if self._room > len(self._orders):
            return
        more = np.full(len(self._orders) * 3 // 2 + 16 - self._room, self._room + 1)
        for axis in (1, 2):
            self._matrices = np.insert(self._matrices, more, 0.0, axis=axis)
        self._stops = np.insert(self._stops, more, np.zeros((), dtype=STOP))
        self._stops["order"] = np.arange(len(self._stops))
        for place, depot in zip(self._homes, self._depots, strict=True):
            self._locate(place, [depot])
        self.work = new_workspace(self._room, len(self._fleet))

    def _locate(self, first: int, orders: Sequence[Order]) -> None:
        if lines := self._network.lines:
            points = in_space(points_of(orders), lines.geographic)
            set_points(self._stops[first : first + len(orders)], points)

    def _connect(self, first: int, orders: Sequence[Order]) -> None:
        """Find the legs of orders that take the places from `first` on."""
        self._locate(first, orders)
        if self._network.lines or not orders:
            return
        new, old = np.arange(first, first + len(orders)), np.arange(1, first)
        by_depot = self._network.to_depots(orders).transpose(2, 0, 1)
        self._set_legs(self._homes, new, by_depot[:2])
        self._set_legs(new, self._homes, by_depot[2:].transpose(0, 2, 1))
        if len(orders) > 1:
            self._set_legs(new, new, self._network.between(orders, orders))
        if len(old):
            self._set_legs(new, old, self._network.between(orders, self._orders))
            self._set_legs(old, new, self._network.between(self._orders, orders))
        self._matrices[:, new, new] = 0

    def _set_legs(self, tails: ArrayLike, heads: ArrayLike, legs: ArrayLike) -> None:
        rows, columns = np.ix_(np.asarray(tails), np.asarray(heads))
        self._matrices[:2, rows, columns] = self._matrices[2:, columns, rows] = legs

    def _set_stop(self, place: int, booking: Booking) -> None:
        order, window, stop = booking.order, booking.window, self._stops[place]
        sizes = order.sizes_in(self._features.capacities)
        stop["earliest"], stop["latest"] = window.start, window.end + SLACK
        stop["service"], stop["sizes"][: len(sizes)] = order.service, sizes
        stop["pickups"][: len(sizes)] = order.pickups_in(self._features.capacities)
        stop["skills"], stop["ready"] = skill_bits(order.skills, self._features.skills), order.ready
