"""Each date's routes are held in memory, and kept in step with the store."""

import datetime as dt
import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from planner.io.config.parts import Roads
from planner.jobs.checkout.store import Store
from planner.model.calendar import Calendar, weekday_of
from planner.model.fleet import Features
from planner.model.listing import some
from planner.model.workday import Workday
from planner.solvers.booking.day import BookedDay
from planner.solvers.booking.legs import Network, points_of

_KEPT = 32
"""This many dates stay in memory, beyond those that one offer looks at."""


class BookedDates:
    def __init__(
        self,
        days: Calendar,
        features: Features,
        roads: Roads,
        network: Network,
        store: Store,
        horizon: int,
    ) -> None:
        self._features, self._roads, self._network, self.store = features, roads, network, store
        self._vehicles = {day.name: day.vehicles for day in days}
        self._days: dict[dt.date, tuple[int, BookedDay]] = {}
        self._changed: tuple[dt.date, tuple[int, BookedDay]] | None = None
        self._most, self.lock = horizon + _KEPT, threading.RLock()

    @contextmanager
    def reading(self) -> Iterator[None]:
        with self.lock, self.store.transaction():
            yield

    @contextmanager
    def changing(self, date: dt.date) -> Iterator[BookedDay]:
        """Change a day inside `writing`. It is forgotten until the commit, which may fail."""
        day = self.day(date)
        del self._days[date]
        yield day
        names = ["", *(booking.order.order_id for booking in day.bookings)]
        tours = {
            vehicle.name: [names[place] for place in tour]
            for vehicle, tour in zip(day.vehicles, day.tours, strict=True)
        }
        self._changed = date, (self.store.save_tours(date, tours), day)

    @contextmanager
    def writing(self) -> Iterator[None]:
        with self.lock:
            self._changed = None
            with self.store.transaction(write=True):
                yield
            self._days.update([self._changed] if self._changed else [])

    def day(self, date: dt.date) -> BookedDay:
        """Give the date's routes, which are read again if another process has changed them."""
        version, kept = self.store.version(date), self._days.pop(date, None)
        self._days[date] = kept = (
            kept if kept and kept[0] == version else (version, self._read(date))
        )
        if len(self._days) > self._most:
            del self._days[next(iter(self._days))]
        return kept[1]

    def _read(self, date: dt.date) -> BookedDay:
        bookings, named = self.store.read(date)
        vehicles = self._vehicles.get(weekday_of(date), ())
        places = {booking.order.order_id: place for place, booking in enumerate(bookings, 1)}
        tours = [[places.get(name, 0) for name in named.get(van.name, ())] for van in vehicles]
        day = BookedDay(vehicles, self._network, self._features, bookings, tours)
        if day.routes.unserved:
            logging.getLogger("planner").warning(overbooked(date, day))
        return day

    def workday(self, date: dt.date, day: BookedDay) -> Workday:
        roads, (home, *others) = self._roads, (depot for depot, _ in self._network.depots)
        places = [home, *(each.order for each in day.bookings)]
        deviations = np.array([order.service_sd for order in places])
        return Workday(
            day.problem(),
            points=points_of(places + others),
            geographic=roads.home.geographic,
            order_ids=tuple(order.order_id for order in places),
            file_index=np.arange(len(places)),
            clock_times=True,
            zones=tuple(order.zone for order in places),
            day=weekday_of(date),
            leg_spread=roads.travel.spread,
            trip_spread=roads.travel.shared_spread,
            service_sd=deviations if deviations.any() else None,
        )


def overbooked(date: dt.date, day: BookedDay) -> str:
    names = [day.bookings[place - 1].order.order_id for place in day.routes.unserved]
    return (
        f"On {date}, the config's fleet cannot serve {len(names)} of the {len(day.bookings)} "
        f"accepted orders: {some(names)}. They stay booked, and the date takes no more. Give it "
        "back its vehicles and hours, or cancel those orders."
    )
