"""Each date's routes are held in memory under a lock of their own, in step with the store.

No search runs inside a transaction. A change is worked out first, and is then written only if the
date's version is still the one that it started from.
"""

import datetime as dt
import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from planner.jobs.checkout.store import Store
from planner.model.booking import Order
from planner.model.fleet import Features, Vehicle
from planner.model.listing import some
from planner.model.schedule import Window
from planner.solvers.booking.day import BookedDay, Fit
from planner.solvers.booking.legs import Network


class BookedDate:
    """Several of these may stand for one date, in one process or in several."""

    def __init__(
        self,
        date: dt.date,
        vehicles: tuple[Vehicle, ...],
        network: Network,
        features: Features,
        store: Store,
        closed: str | None = None,
    ) -> None:
        self._date, self._store, self._closed = date, store, closed
        self._vehicles, self._network, self._features = vehicles, network, features
        self._lock, self._overbooked = threading.Lock(), False
        self._kept: tuple[int, BookedDay] | None = None
        """The day is kept with its version in the store."""

    def prepare(self) -> None:
        """Read the date, and search for room for any order that its stored tours leave out."""
        with self._lock:
            self._current(afresh=True)

    def fit(self, order: Order, window: Window, work: float) -> Fit | None:
        """Try a booking. An overbooked date takes none, so an offer never waits for one."""
        if not self._lock.acquire(blocking=not self._overbooked):
            return None
        try:
            return self._current().fit(order, window, work)
        finally:
            self._lock.release()

    @contextmanager
    def held(self) -> Iterator[BookedDay]:
        with self._lock:
            yield self._current()

    def add(self, fit: Fit) -> bool:
        """Commit a booking inside `held`. Return False if another writer came first."""

        def write() -> bool:
            if self._store.find(fit.booking.order.order_id):
                return False
            self._store.add(self._date, fit.booking)
            return True

        return self._commit(lambda day: day.accept(fit), write)

    def remove(self, order_id: str) -> bool:
        """Commit a cancellation inside `held`. Return False if another writer came first."""

        def write() -> bool:
            self._store.remove(order_id)
            return True

        return self._commit(lambda day: day.remove(order_id), write)

    def _commit(self, change: Callable[[BookedDay], None], write: Callable[[], bool]) -> bool:
        assert self._kept
        # The day is forgotten until the commit, which may fail.
        (version, day), self._kept = self._kept, None
        change(day)
        names = ["", *(booking.order.order_id for booking in day.bookings)]
        tours = {
            vehicle.name: [names[place] for place in tour]
            for vehicle, tour in zip(day.vehicles, day.tours, strict=True)
        }
        with self._store.transaction(write=True):
            if self._store.version(self._date) != version or not write():
                return False
            version = self._store.save_tours(self._date, tours)
        self._kept, self._overbooked = (version, day), bool(day.routes.unserved)
        return True

    def _current(self, afresh: bool = False) -> BookedDay:
        """Give the date's routes, which are read again if another writer has changed them."""
        with self._store.transaction():
            version = self._store.version(self._date)
            if self._kept and self._kept[0] == version and not afresh:
                return self._kept[1]
            bookings, named = self._store.read(self._date)
        places = {booking.order.order_id: place for place, booking in enumerate(bookings, 1)}
        tours = [[places.get(id_, 0) for id_ in named.get(van.name, ())] for van in self._vehicles]
        day = BookedDay(self._vehicles, self._network, self._features, bookings, tours)
        if names := _left_out(day):
            self._overbooked = True
            # Whoever stored the tours has already searched for the orders that they lack.
            if afresh or not set(names).isdisjoint(id_ for own in named.values() for id_ in own):
                day.recover()
        self._kept, self._overbooked = (version, day), bool(day.routes.unserved)
        if self._overbooked:
            logging.getLogger("planner").warning(overbooked(self._date, day, self._closed))
        return day


def overbooked(date: dt.date, day: BookedDay, closed: str | None) -> str:
    names = _left_out(day)
    if closed:
        why = "" if closed == "closed" else f" ({closed})"
        return (
            f"{date} is closed{why}, but has {len(names)} accepted order(s): {some(names)}. They "
            "stay booked, and no vehicle will serve them. Open the date in the config's calendar, "
            f"or cancel them and book another. GET /bookings?date={date} lists them all, as "
            "orders(date) does in Python."
        )
    return (
        f"On {date}, the config's fleet cannot serve {len(names)} of the {len(day.bookings)} "
        f"accepted orders: {some(names)}. They stay booked, and the date takes no more. Give it "
        f"back its vehicles and hours, or cancel those orders. GET /bookings?date={date} lists "
        f"them all, and GET /routes/{date}?partial=true routes the others. In Python, call "
        "orders(date) and routes(date, partial=True)."
    )


def _left_out(day: BookedDay) -> list[str]:
    return [day.bookings[place - 1].order.order_id for place in day.routes.unserved]
