"""Work out what can still be booked at the moment of ordering."""

import datetime as dt
from dataclasses import dataclass

from planner.io.config.days import day_on
from planner.io.config.schema import Config
from planner.jobs.checkout.fields import Moment, parsed
from planner.model.schedule import Window


@dataclass(frozen=True)
class Bookable:
    first: dt.date
    after: float = -1.0
    """On the first date, only windows that start after this minute are left."""

    def has(self, date: dt.date, window: Window) -> bool:
        return (date, window.start) > (self.first, self.after)


def bookable(config: Config, today: dt.date | str | None) -> Bookable:
    """A date alone stands for the start of that day, and nothing for the present moment.

    With no notice and no `booking.cutoff`, a date's orders end when its depot opens.
    """
    moment = config.now() if today is None else parsed(Moment, today, "today")
    notice, cutoff = config.customers.model.notice, config.booking.cutoff
    if not isinstance(moment, dt.datetime):
        return Bookable(moment + dt.timedelta(notice))
    moment = config.local(moment)
    date, minute = moment.date(), 60 * moment.hour + moment.minute
    if cutoff is None and not notice:
        cutoff = day_on(config, date).opens
    if cutoff is not None and minute >= cutoff:
        return Bookable(date + dt.timedelta(notice + 1))
    return Bookable(date + dt.timedelta(notice), -1.0 if notice else minute)
