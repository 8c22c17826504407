"""A date's depots and orders in the router's arrays, which grow as bookings come."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from planner.booking.legs import Network
from planner.model.booking import Booking, Order
from planner.model.fleet import Features, Vehicle, rich_keys, skill_bits
from planner.model.routes import Needs, RoutingProblem
from planner.routing.arrays import workspace_for
from planner.routing.data import SLACK, STOP, DayData, new_fleet
from planner.routing.rich.data import RICH_STOP, new_rich, rich_fleet
from planner.schedule.recourse.work import slowness
from planner.travel.legs import with_depots

_PENALTY = 1e8
"""More than any routes drive, so that no order is ever given up for a shorter way."""


class Places:
    """Place k is `bookings[k - 1]`. The place after the last is for a booking that is tried."""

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
        self._rich = bool(rich_keys(features, vehicles)) or any(map(_asks_more, self._orders))
        self._matrices = np.zeros((4, 0, 0))
        """Distance and minutes, and their transposes. Place 0 is the nearest depot."""
        self._depots = np.zeros((len(network.depots), 0, 4))
        self._connected: Order | None = None
        self._make_room()
        if bookings:
            places = slice(1, len(bookings) + 1)
            self._matrices[:2, places, places] = network.between(self._orders, self._orders)
            self._matrices[2:] = self._matrices[:2].transpose(0, 2, 1)
            self._join_depots(places, self._orders)

    def propose(self, booking: Booking) -> int:
        """Put it in the next place. Its legs are found once for all the windows that it tries."""
        order, place = booking.order, len(self._orders) + 1
        if _asks_more(order) and not self._rich:
            self._rich = True
            self._allocate()
        if self._connected != order:
            self._connected = None
            self._join_depots(slice(place, place + 1), [order])
            if self._orders:
                out = np.array(self._network.between([order], self._orders))[:, 0]
                back = np.array(self._network.between(self._orders, [order]))[:, :, 0]
                self._matrices[:, place, 1:place] = np.concatenate([out, back])
                self._matrices[:, 1:place, place] = np.concatenate([back, out])
            self._matrices[:, place, place] = 0
            self._connected = order
        self._set_stop(place, booking)
        return place

    def add(self, booking: Booking) -> None:
        self.propose(booking)
        self.bookings.append(booking)
        self._orders.append(booking.order)
        self._make_room()

    def remove(self, order_id: str) -> int:
        """Returns the place that it had. Later places move up."""
        gone, count = [o.order_id for o in self._orders].index(order_id) + 1, len(self._orders) + 1
        del self._orders[gone - 1], self.bookings[gone - 1]
        to, rest = slice(gone, count - 1), slice(gone + 1, count)
        self._stops[to], self._depots[:, to] = self._stops[rest], self._depots[:, rest]
        self._matrices[:, to] = self._matrices[:, rest]
        self._matrices[:, :, to] = self._matrices[:, :, rest]
        self._connected = None
        return gone

    def data(self, count: int) -> DayData:
        """The day of the first `count` places after the depot."""
        distance, minutes, distance_in, minutes_in = self._matrices
        rest = count, len(self._fleet), _PENALTY, self._more
        return DayData(distance, minutes, distance_in, minutes_in, self._stops, self._fleet, *rest)

    def distance(self, depot: int, tail: int, head: int) -> float:
        if tail and head:
            return float(self._matrices[0, tail, head])
        return float(self._depots[depot, tail or head, 2 if tail else 0])

    def might_fit(self, place: int) -> bool:
        """Whether the fleet has the space and the hours, even if it drove nothing."""
        stops, fleet = self._stops[1 : place + 1], self._fleet
        reloads = any(van.reload is not None for van in self.vehicles)
        return bool(
            stops["size"][-1] <= fleet["capacity"].max()
            and (reloads or stops["size"].sum() <= fleet["capacity"].sum())
            and stops["service"].sum() <= (fleet["closes"] - fleet["opens"]).sum()
        )

    def problem(self) -> RoutingProblem:
        """A copy, which later changes leave alone."""
        count, each = len(self._orders) + 1, []
        for legs in self._depots[:, :count]:
            own = self._matrices[:2, :count, :count].copy()
            own[:, 0], own[:, :, 0] = legs.T[:2], legs.T[2:]
            each.append((own[0], own[1]))
        stops, needs = self._stops[:count].copy(), None
        if self._rich:
            sizes = stops["more_sizes"][:, : len(self._features.capacities) - 1]
            needs = Needs(sizes, stops["skills"], stops["ready"], np.zeros((count, 0, 2)))
        return RoutingProblem(
            *with_depots(each),
            earliest=stops["earliest"],
            latest=np.array([0.0, *(booking.window.end for booking in self.bookings)]),
            service=stops["service"],
            size=stops["size"],
            vehicles=self.vehicles,
            penalty=_PENALTY,
            features=self._features,
            given_needs=needs,
        )

    def _make_room(self) -> None:
        self._connected = None
        if (old := self._depots.shape[1]) <= len(self._orders) + 1:
            more = (0, len(self._orders) * 3 // 2 + 16 - old)
            self._matrices = np.pad(self._matrices, ((0, 0), more, more))
            self._depots = np.pad(self._depots, ((0, 0), more, (0, 0)))
            self._allocate()

    def _allocate(self) -> None:
        self._stops = np.zeros(self._depots.shape[1], dtype=RICH_STOP if self._rich else STOP)
        self._fleet = (rich_fleet if self._rich else new_fleet)(self.vehicles)
        self._more: Any = (
            new_rich(self._features, self._fleet, self._depots) if self._rich else None
        )
        self.slowness = slowness(self._features, self.vehicles, self._rich)
        self.work = workspace_for(self.data(0))
        for place, booking in enumerate(self.bookings, 1):
            self._set_stop(place, booking)

    def _join_depots(self, places: slice, orders: Sequence[Order]) -> None:
        self._depots[:, places] = self._network.to_depots(orders)
        nearest = self._depots[:, places].min(axis=0).T
        self._matrices[:, 0, places], self._matrices[:, places, 0] = nearest, nearest[[2, 3, 0, 1]]

    def _set_stop(self, place: int, booking: Booking) -> None:
        order, window, stop = booking.order, booking.window, self._stops[place]
        size, *more = order.sizes_in(self._features.capacities)
        stop["earliest"], stop["latest"] = window.start, window.end + SLACK
        stop["service"], stop["size"] = order.service, size
        if self._rich:
            stop["skills"] = skill_bits(order.skills, self._features.skills)
            stop["ready"], stop["more_sizes"][: len(more)] = order.ready, more


def _asks_more(order: Order) -> bool:
    return bool(order.ready or order.skills)
