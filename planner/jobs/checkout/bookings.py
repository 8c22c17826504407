"""Offer and book windows at the checkout."""

import datetime as dt
import functools
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Self

import pandas as pd

from planner.io.config.days import build_days, day_on
from planner.io.config.load import ConfigLike, load_config
from planner.io.config.rostered import rostered
from planner.io.runs.earlier import schedule_source
from planner.io.runs.earlier_dates import dated_schedule
from planner.io.runs.earlier_zones import zones_for
from planner.io.runs.result import PathLike, Run
from planner.io.schedules.schedule_file import read_schedule
from planner.io.tables import TableLike
from planner.jobs.checkout.cutoff import Bookable, bookable
from planner.jobs.checkout.dates import BookedDate, overbooked
from planner.jobs.checkout.fields import LAST_DATE, Date, Name, SlotFields, given_fields, parsed
from planner.jobs.checkout.legs import matrix_network, road_network
from planner.jobs.checkout.order import OrderReader
from planner.jobs.checkout.repeats import repeats
from planner.jobs.checkout.routes import routes_frame
from planner.jobs.checkout.store import Store
from planner.jobs.week.problem.case import case_of
from planner.model.booking import Booking, Order, Slot
from planner.model.calendar import MAX_CYCLE_DAYS, WEEK_DAYS, weekday_of
from planner.model.clock import hhmm
from planner.model.errors import AlreadyBooked, FieldError, NotBooked, Overbooked, SlotTaken
from planner.model.schedule import Window
from planner.solvers.booking.day import offer
from planner.solvers.booking.parameters import BOOKING

_KEPT = 32
"""This many dates stay in memory, beyond those that one offer looks at."""


class Bookings:
    """Keep the accepted orders of each coming date, with routes that serve every one.

    They are kept in the SQLite file `store`, or else in memory. Threads may share one of these,
    and processes one store. docs/reference/bookings.md has the fields of an order.
    """

    def __init__(
        self,
        config: ConfigLike,
        schedule: TableLike | Run,
        store: PathLike | None = None,
        *,
        overrides: Mapping[str, object] | None = None,
    ) -> None:
        settings = rostered(load_config(config, overrides), schedule)
        self._config, orders = settings, settings.order_settings
        standing = read_schedule(schedule_source(schedule), closes=orders.closes)
        self._schedule = dated_schedule(schedule, standing, dates := settings.dates)
        self._reader = OrderReader(orders, standing.windows, zones_for(schedule, orders))
        self._horizon = settings.booking.horizon
        if settings.travel.matrix:
            network = matrix_network(case_of(settings, schedule).problem)
        else:
            network = road_network(settings.roads)
        self._roads, self._network, features = settings.roads, network, settings.features
        self._capacities = features.capacities
        self._store = kept = Store(None if store is None else Path(store), settings.home.geographic)
        build_days(settings)  # A fault in the fleet shows now, and not at some later date.
        with kept.transaction():
            coming = sorted({self.today, *kept.dates_from(self.today)})

        @functools.lru_cache((self._horizon or MAX_CYCLE_DAYS) + len(coming) + _KEPT)
        def booked(date: dt.date) -> BookedDate:
            vehicles, closed = day_on(settings, date).vehicles, dates.why_closed(date)
            return BookedDate(date, vehicles, network, features, kept, closed)

        self._booked = booked
        for date in coming:  # So that no customer waits for these, or for the router to compile.
            booked(date).prepare()

    @property
    def today(self) -> dt.date:
        """Give the date of ordering in `time_zone`. Past the cut-off, that is the next date."""
        return bookable(self._config, None).first - dt.timedelta(
            self._config.customers.model.notice
        )

    def offer(self, order: Mapping[str, Any], today: dt.date | str | None = None) -> list[Slot]:
        """List the zone's windows that the order can have, soonest first. None is reserved.

        `today` is the date of ordering, or its time, which then counts against the cut-off.
        """
        placed, left = self._reader.order(order), bookable(self._config, today)
        every = max(window.every for window in self._schedule.standing.windows[placed.zone])
        horizon = self._horizon or WEEK_DAYS * every
        if left.first + dt.timedelta(horizon - 1) > LAST_DATE:
            raise FieldError("today", f"its offers would pass {LAST_DATE}. Give an earlier date.")
        wanted = [
            (date, window)
            for date in (left.first + dt.timedelta(ahead) for ahead in range(horizon))
            for window in self._schedule.offered(placed.zone, date)
            if left.has(date, window)
        ]
        fits = offer(placed, [(self._booked(date), window) for date, window in wanted])
        return [
            Slot(date, w.day, hhmm(w.start), hhmm(w.end), round(fit.extra_distance, 6))
            for (date, w), fit in zip(wanted, fits, strict=True)
            if fit
        ]

    def book(
        self,
        order: Mapping[str, Any],
        slot: Slot | Mapping[str, Any],
        today: dt.date | str | None = None,
    ) -> None:
        """Check again and commit, or raise `SlotTaken`. The same booking twice is one booking.

        With `today`, a date that is past its cut-off is refused.
        """
        name = given_fields(order).order_id
        if not name:
            raise FieldError("order.order_id", "this field is missing. A booking needs an id.")
        asked = parsed(SlotFields, slot, "slot")
        date, hours = asked.date, f"{asked.start}-{asked.end}"
        if asked.day not in (None, weekday_of(date)):
            raise FieldError("slot.day", f"{date} is a {weekday_of(date)}.")
        left = None if today is None else bookable(self._config, today)
        booked = self._booked(date)
        while True:
            with booked.held() as day:
                if found := self._find(name):
                    return self._require_repeat(order, date, hours, found)
                placed = self._reader.order(order)
                window = self._window(placed, date, hours, left)
                fit = day.fit(placed, window, BOOKING.window_work)
                if fit is None:
                    raise SlotTaken(
                        f"slot: {date} {hours} has no room for this order. Ask for new offers."
                    )
                if booked.add(fit):
                    return None

    def cancel(self, order_id: str) -> None:
        """Free the order's room. An id with no booking is an `InputError`."""
        name = parsed(Name, order_id, "order_id")
        while found := self._find(name):
            booked = self._booked(found[0])
            with booked.held() as day:
                still = any(each.order.order_id == name for each in day.bookings)
                if still and booked.remove(name):
                    return
        raise NotBooked("order_id", f"{name} has no booking. It may have been cancelled.")

    def orders(self, date: dt.date | str) -> list[dict[str, Any]]:
        """List the date's bookings as they came. `routed` is false where one no longer fits."""
        with self._booked(parsed(Date, date, "date")).held() as day:
            bookings, left_out = list(day.bookings), set(day.routes.unserved)
        return [
            {
                "order_id": each.order.order_id,
                "zone": each.order.zone,
                "start": hhmm(each.window.start),
                "end": hhmm(each.window.end),
                "routed": place not in left_out,
            }
            for place, each in enumerate(bookings, 1)
        ]

    def routes(self, date: dt.date | str, *, partial: bool = False) -> pd.DataFrame:
        """Route every order of the date, as in routes.csv. Bookings go on meanwhile.

        If some no longer fit, that is an error, or with `partial` the others are routed.
        """
        chosen = parsed(Date, date, "date")
        with self._booked(chosen).held() as day:
            if day.routes.unserved and not partial:
                raise Overbooked(overbooked(chosen, day, self._schedule.dates.why_closed(chosen)))
            served = day.served()
        return routes_frame(chosen, self._roads, self._network, served)

    def forget(self, before: dt.date | str) -> int:
        """Delete the bookings of every date before this one, and return their number."""
        first = parsed(Date, before, "before")
        with self._store.transaction(write=True):
            return self._store.forget(first)

    def close(self) -> None:
        """Close the store. Every booking is on disk already."""
        self._store.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def _window(self, order: Order, date: dt.date, hours: str, left: Bookable | None) -> Window:
        offered = self._schedule.offered(order.zone, date)
        window = next((each for each in offered if each.hours == hours), None)
        if window and (left is None or left.has(date, window)):
            return window
        why = f"is not offered in zone {order.zone}"
        if self._schedule.dates.why_closed(date):
            why = "is on a date that is closed"
        elif window or (left and date < left.first):
            why = "is past its cut-off"
        raise SlotTaken(f"slot: {date} {hours} {why}. Ask for new offers.")

    def _find(self, order_id: str) -> tuple[dt.date, Booking] | None:
        with self._store.transaction():
            return self._store.find(order_id)

    def _require_repeat(
        self, order: object, date: dt.date, hours: str, found: tuple[dt.date, Booking]
    ) -> None:
        booked, slot = found[1].order, (found[0], found[1].window.hours)
        if slot != (date, hours) or not repeats(order, booked, self._reader, self._capacities):
            raise AlreadyBooked(
                "order.order_id",
                f"{booked.order_id} is booked for {slot[0]} {slot[1]}, with another slot or other "
                "details. Cancel that first.",
            )
