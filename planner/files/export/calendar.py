"""schedule.ics: one weekly event for each window."""

import datetime as dt
import json
import re
import uuid
from zoneinfo import ZoneInfo

from icalendar import Calendar, Event, Timezone
from icalendar.prop import vInline

from planner.model.clock import WEEKDAYS
from planner.model.schedule import Schedule, Window

_IDS = uuid.UUID("6d1f5c0e-8a47-4b39-9f0b-52c3e7a1d864")
"""Never to be changed: calendars know an event by the id that is made from it."""
_RULE_YEARS = 30


def next_monday(today: dt.date) -> dt.date:
    return today + dt.timedelta(days=7 - today.weekday())


def schedule_ics(
    schedule: Schedule, first_date: dt.date, time_zone: ZoneInfo | None, made: dt.datetime
) -> bytes:
    """Times are wall-clock times, so a window stays put when the clocks change."""
    calendar = Calendar()
    calendar.add("prodid", "-//slot-planner//schedule format 1//EN")
    calendar.add("version", "2.0")
    if time_zone:
        since = dt.date(first_date.year - 1, 1, 1)
        until = dt.date(first_date.year + _RULE_YEARS, 1, 1)
        calendar.add_component(Timezone.from_tzinfo(time_zone, time_zone.key, since, until))
    for zone, windows in schedule.windows.items():
        for window in windows:
            calendar.add_component(_event(zone, window, first_date, time_zone, made))
    return calendar.to_ical()


def _event(
    zone: str, window: Window, first_date: dt.date, time_zone: ZoneInfo | None, made: dt.datetime
) -> Event:
    ahead = (WEEKDAYS.index(window.day) - first_date.weekday()) % 7
    midnight = dt.datetime.combine(first_date + dt.timedelta(days=ahead), dt.time(), time_zone)
    event = Event()
    # The hours are left out of the id, so that a moved window replaces its old event.
    event.add("uid", f"{uuid.uuid5(_IDS, json.dumps([zone, window.day]))}@slot-planner")
    event.add("dtstamp", made)
    event["summary"] = _text(f"Deliveries: {zone}")
    event.add("dtstart", midnight + dt.timedelta(minutes=round(window.start)))
    event.add("dtend", midnight + dt.timedelta(minutes=round(window.end)))
    event.add("rrule", {"freq": "weekly", "byday": window.day[:2].upper()})
    event.add("transp", "TRANSPARENT")
    return event


def _text(text: str) -> vInline:
    """Escaped here, since icalendar would turn the backslash and N of a name into a new line."""
    return vInline(re.sub(r"[\\;,]", r"\\\g<0>", re.sub(r"[\x00-\x1f\x7f]", " ", text)))
