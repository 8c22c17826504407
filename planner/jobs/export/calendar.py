"""schedule.ics has one weekly event for each window."""

import datetime as dt
import json
import re
import uuid
from zoneinfo import ZoneInfo

from icalendar import Calendar, Event
from icalendar.prop import vInline

from planner.io.schedules.by_day import windows_by_day
from planner.jobs.export.time_zone import time_zone_rules
from planner.model.calendar import next_date
from planner.model.schedule import Schedule, Window

_IDS = uuid.UUID("6d1f5c0e-8a47-4b39-9f0b-52c3e7a1d864")
"""Never change this namespace: calendars know an event by the id that is made from it."""
_SEQUENCE_EPOCH = dt.datetime(2025, 1, 1, tzinfo=dt.UTC)
"""Never move this date later: a calendar ignores an event whose sequence number has fallen."""


def next_monday(today: dt.date) -> dt.date:
    return next_date("Mon", today + dt.timedelta(1))


def schedule_ics(
    schedule: Schedule,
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
    for zone, windows in schedule.windows.items():
        for that_day in windows_by_day(windows).values():
            for number, window in enumerate(that_day, 1):
                calendar.add_component(_event(zone, window, number, first_date, time_zone, made))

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
    zone: str,
    window: Window,
    number: int,
    first_date: dt.date,
    time_zone: ZoneInfo | None,
    made: dt.datetime,
) -> Event:
    """`number` is the window's place among the zone's on its day, from 1."""
    midnight = dt.datetime.combine(next_date(window.day, first_date), dt.time(), time_zone)
    event = Event()
    # The hours are left out of the id, so that a moved window replaces its old event.
    # A day's first has no number in it, as in the calendars that people already hold.
    name = [zone, window.day] if number == 1 else [zone, window.day, number]
    event.add("uid", f"{uuid.uuid5(_IDS, json.dumps(name))}@slot-planner")
    event.add("dtstamp", made)
    event["summary"] = _text(f"Deliveries: {zone}")
    event.add("dtstart", midnight + dt.timedelta(minutes=round(window.start)))
    event.add("dtend", midnight + dt.timedelta(minutes=round(window.end)))
    event.add("rrule", {"freq": "weekly", "byday": window.day[:2].upper()})
    event.add("transp", "TRANSPARENT")
    return event


def _text(text: str) -> vInline:
    """Escape the text here, since icalendar would turn a name's backslash and N into a newline."""
    return vInline(re.sub(r"[\\;,]", r"\\\g<0>", re.sub(r"[\x00-\x1f\x7f]", " ", text)))
