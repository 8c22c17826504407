"""schedule.ics has one recurring event for each window, and single ones where a date adds any."""

import datetime as dt
import json
import re
import uuid
from collections import Counter, defaultdict
from collections.abc import Sequence
from zoneinfo import ZoneInfo

from icalendar import Calendar, Event
from icalendar.prop import vInline

from planner.io.schedules.by_day import windows_by_day
from planner.jobs.export.rows import SpecialDate
from planner.jobs.export.time_zone import time_zone_rules
from planner.model.calendar import next_date
from planner.model.dates import DatedSchedule
from planner.model.schedule import Window

_IDS = uuid.UUID("6d1f5c0e-8a47-4b39-9f0b-52c3e7a1d864")
"""Never change this namespace: calendars know an event by the id that is made from it."""
_SEQUENCE_EPOCH = dt.datetime(2025, 1, 1, tzinfo=dt.UTC)
"""Never move this date later: a calendar ignores an event whose sequence number has fallen."""


def next_monday(today: dt.date) -> dt.date:
    return next_date("Mon", today + dt.timedelta(1))


def schedule_ics(
    schedule: DatedSchedule,
    dates: list[SpecialDate],
    first_date: dt.date,
    time_zone: ZoneInfo | None,
    made: dt.datetime,
    earlier: bytes = b"",
) -> bytes:
    """Times are wall-clock times, so a window stays put when the clocks change.

    `earlier` is the file that this one replaces. If nothing has changed, that is the result.
    """
    calendar = Calendar()
    calendar.add("prodid", "-//slot-planner//schedule format 1//EN")
    calendar.add("version", "2.0")
    if time_zone:
        calendar.add_component(time_zone_rules(time_zone, first_date))
    dropped = defaultdict(list)
    for each in (each for each in dates if each.date >= first_date):
        for row in each.dropped:
            dropped[row.zone, row.window].append(each.date)
    for zone, windows in schedule.standing.windows.items():
        for that_day in windows_by_day(windows).values():
            for number, window in enumerate(that_day, 1):
                first = schedule.dates.next_turn(window, first_date)
                # The hours are left out of the id, so that a moved window replaces its old event.
                # A day's first has no number in it, as in the calendars that people already hold.
                name = [zone, window.day] if number == 1 else [zone, window.day, number]
                event = _event(name, window, first, time_zone, made)
                interval = {"interval": window.every} if window.every > 1 else {}
                event.add("rrule", {"freq": "weekly", **interval, "byday": window.day[:2].upper()})
                for date in dropped[zone, window.weekly]:
                    if window.falls_in(schedule.dates.week_number(date)):
                        event.add("exdate", _at(date, window.start, time_zone))
                calendar.add_component(event)
    for each in (each for each in dates if each.date >= first_date):
        numbers: Counter[str] = Counter()
        for row in each.added:
            numbers[row.zone] += 1
            name = [row.zone, str(each.date), numbers[row.zone]]
            calendar.add_component(_event(name, row.window, each.date, time_zone, made))

    def numbered(sequence: int) -> bytes:
        for event in calendar.walk("VEVENT"):
            event["sequence"] = sequence
        return calendar.to_ical()

    last = max(map(int, re.findall(rb"^SEQUENCE:(\d{1,10})\b", earlier, re.MULTILINE)), default=0)
    if earlier and numbered(last) == earlier:
        return earlier
    # Plans in different folders know nothing of each other, so the clock puts them in order.
    seconds = int((dt.datetime.now(dt.UTC) - _SEQUENCE_EPOCH).total_seconds())
    return numbered(max(seconds, last + 1))


def _event(
    name: Sequence[object],
    window: Window,
    date: dt.date,
    time_zone: ZoneInfo | None,
    made: dt.datetime,
) -> Event:
    """The event's id is made from `name`, which starts with the zone."""
    event = Event()
    event.add("uid", f"{uuid.uuid5(_IDS, json.dumps(name))}@slot-planner")
    event.add("dtstamp", made)
    event["summary"] = _text(f"Deliveries: {name[0]}")
    event.add("dtstart", _at(date, window.start, time_zone))
    event.add("dtend", _at(date, window.end, time_zone))
    event.add("transp", "TRANSPARENT")
    return event


def _at(date: dt.date, minutes: float, time_zone: ZoneInfo | None) -> dt.datetime:
    return dt.datetime.combine(date, dt.time(), time_zone) + dt.timedelta(minutes=round(minutes))


def _text(text: str) -> vInline:
    """Escape the text here, since icalendar would turn a name's backslash and N into a newline."""
    return vInline(re.sub(r"[\\;,]", r"\\\g<0>", re.sub(r"[\x00-\x1f\x7f]", " ", text)))
