"""Offer and book windows at the checkout."""

import datetime as dt
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Self
from zoneinfo import ZoneInfo

import pandas as pd

from planner.io.config.days import build_days
from planner.io.config.load import ConfigLike, load_config
from planner.io.runs.earlier import schedule_source
from planner.io.runs.earlier_zones import zones_for
from planner.io.runs.result import PathLike, Run
from planner.io.runs.run_tables import table_frame
from planner.io.schedules.schedule_file import read_schedule
from planner.io.tables import TableLike, csv_text
from planner.jobs.checkout.dates import BookedDates, overbooked
from planner.jobs.checkout.fields import Date, Name, SlotFields, parsed
from planner.jobs.checkout.legs import matrix_network, road_network
from planner.jobs.checkout.order import OrderReader
from planner.jobs.checkout.store import Store
from planner.jobs.day.summary import routes_table
from planner.jobs.week.problem.case import case_of
from planner.model.booking import Order, Slot
from planner.model.calendar import WEEK_DAYS, weekday_of
from planner.model.clock import hhmm
from planner.model.errors import AlreadyBooked, FieldError, NotBooked, Overbooked, SlotTaken
from planner.model.schedule import Window
from planner.solvers.booking.day import final_routes, offer
from planner.solvers.booking.parameters import BOOKING
from planner.solvers.routing.checker import check
from planner.solvers.routing.departures import leave_later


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
        settings = load_config(config, overrides)
        self._orders = orders = settings.order_settings
        self._windows = read_schedule(schedule_source(schedule)).windows
        self._reader = OrderReader(orders, self._windows, zones_for(schedule, orders))
        self._notice = settings.customers.model.notice
        self._horizon = settings.booking.horizon or WEEK_DAYS
        if settings.travel.matrix:
            network = matrix_network(case_of(settings, schedule).problem)
        else:
            network = road_network(settings.roads)
        kept = Store(None if store is None else Path(store), settings.home.geographic)
        self._dates = BookedDates(
            build_days(settings), settings.features, settings.roads, network, kept, self._horizon
        )
        with self._dates.reading():  # So that no customer waits for the router, or for these.
            for date in (self.today, *kept.dates_from(self.today)):
                self._dates.day(date)

    @property
    def today(self) -> dt.date:
        """Give the date in `time_zone`. With no notice, a date ends when the depot opens."""
        zone = self._orders.time_zone
        now = dt.datetime.now(ZoneInfo(zone) if zone else None)
        gone = not self._notice and 60 * now.hour + now.minute >= self._orders.opens
        return now.date() + dt.timedelta(gone)

    def offer(self, order: Mapping[str, Any], today: dt.date | str | None = None) -> list[Slot]:
        """List the zone's windows that the order can have, soonest first. None is reserved."""
        placed = self._reader.order(order)
        first = self._first_date(self.today if today is None else today)
        dates = (first + dt.timedelta(ahead) for ahead in range(self._horizon))
        wanted = [(date, window) for date in dates for window in self._offered(placed, date)]
        with self._dates.reading():
            days = {date: self._dates.day(date) for date, _ in wanted}
        with self._dates.lock:
            fits = offer(placed, [(days[date], window) for date, window in wanted])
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

        With `today`, a date that is too near for `customers.notice` is refused.
        """
        placed = self._reader.order(order)
        if not placed.order_id:
            raise FieldError("order.order_id", "this field is missing. A booking needs an id.")
        asked = parsed(SlotFields, slot, "slot")
        date, hours = asked.date, f"{asked.start}-{asked.end}"
        if asked.day not in (None, weekday_of(date)):
            raise FieldError("slot.day", f"{date} is a {weekday_of(date)}.")
        too_near = today is not None and date < self._first_date(today)
        with self._dates.writing():
            if found := self._dates.store.find(placed.order_id):
                if (found[0], found[1].window.hours, found[1].order) == (date, hours, placed):
                    return
                raise AlreadyBooked(
                    "order.order_id",
                    f"{placed.order_id} is booked for {found[0]} {found[1].window.hours}, with "
                    "another slot or other details. Cancel that first.",
                )
            window = next((w for w in self._offered(placed, date) if w.hours == hours), None)
            if too_near or window is None:
                why = "is past its cut-off" if too_near else f"is not offered in zone {placed.zone}"
                raise SlotTaken(f"slot: {date} {hours} {why}. Ask for new offers.")
            fit = self._dates.day(date).fit(placed, window, BOOKING.window_work)
            if fit is None:
                raise SlotTaken(
                    f"slot: {date} {hours} has no room for this order. Ask for new offers."
                )
            with self._dates.changing(date) as day:
                day.accept(fit)
                self._dates.store.add(date, fit.booking)

    def cancel(self, order_id: str) -> None:
        """Free the order's room. An id with no booking is an `InputError`."""
        name = parsed(Name, order_id, "order_id")
        with self._dates.writing():
            if not (found := self._dates.store.find(name)):
                raise NotBooked("order_id", f"{name} has no booking. It may have been cancelled.")
            with self._dates.changing(found[0]) as day:
                day.remove(name)
                self._dates.store.remove(name)

    def routes(self, date: dt.date | str) -> pd.DataFrame:
        """Route every order of the date, as in routes.csv. Bookings go on meanwhile."""
        chosen = parsed(Date, date, "date")
        with self._dates.reading():
            day = self._dates.day(chosen)
            if day.routes.unserved:
                raise Overbooked(overbooked(chosen, day))
            workday, held = self._dates.workday(chosen, day), day.routes
        routes = leave_later(workday.problem, final_routes(workday.problem, held), workday.spread)
        if faults := check(workday.problem, routes) or routes.unserved:
            raise RuntimeError(f"The router made routes that do not serve {chosen}: {faults[0]}")
        return table_frame(csv_text(routes_table(workday, routes)), Path("routes.csv"))

    def close(self) -> None:
        """Close the store. Every booking is on disk already."""
        with self._dates.lock:
            self._dates.store.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def _first_date(self, today: dt.date | str) -> dt.date:
        date: dt.date = parsed(Date, today, "today")
        return date + dt.timedelta(self._notice)

    def _offered(self, order: Order, date: dt.date) -> list[Window]:
        return [w for w in self._windows[order.zone] if w.day == weekday_of(date)]
