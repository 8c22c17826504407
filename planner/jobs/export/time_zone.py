"""A calendar's VTIMEZONE is exact for 30 years, and has the form that Outlook follows.

Outlook reads only the latest STANDARD and the latest DAYLIGHT part, and of those only a yearly rule
on one weekday (MS-OXCICAL 2.1.3.1.1.19). So the coming changes of the clocks are given as such
rules, and any that a rule misses are listed in parts that begin earlier. icalendar's own
`Timezone.from_tzinfo` writes no rules, is an hour late in spring, and steps over short seasons.
"""

import bisect
import calendar
import datetime as dt
import logging
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple
from zoneinfo import ZoneInfo

from icalendar import Timezone, TimezoneDaylight, TimezoneStandard

from planner.model.calendar import weekday_of

_YEARS = 30
_DAY = 86_400


class _Change(NamedTuple):
    before: dt.timedelta
    after: dt.timedelta
    name: str


class _Rule(NamedTuple):
    """Clocks change yearly in the month, weekday and time of `like`. Week -1 is the last."""

    like: dt.datetime
    week: int

    def onset(self, year: int) -> dt.datetime:
        weeks = calendar.Calendar().monthdayscalendar(year, self.like.month)
        days = [day for week in weeks if (day := week[self.like.weekday()])]
        return self.like.replace(year=year, day=days[self.week - (self.week > 0)])

    def holds_for(self, onsets: list[dt.datetime]) -> int:
        """Count the onsets, from the first on, that the rule gives year after year."""
        hits = [onset == self.onset(onsets[0].year + n) for n, onset in enumerate(onsets)]
        return [*hits, False].index(False)


def time_zone_rules(zone: ZoneInfo, first_date: dt.date) -> Timezone:
    first = dt.datetime.combine(first_date, dt.time())
    since, until = dt.datetime(first.year - 2, 1, 1), dt.datetime(first.year + _YEARS + 1, 1, 1)
    changes = list(_changes(zone, since, until))
    past = [(onset, change) for onset, change in changes if onset < first]
    coming: dict[_Change, list[dt.datetime]] = defaultdict(list)
    for onset, change in changes[len(past) :]:
        coming[change].append(onset)

    rules, lists, misses = [], [], []
    for change, onsets in coming.items():
        earlier = [onset for onset, kind in past if kind == change][-1:]
        rule = _best_rule(onsets)
        held = rule.holds_for(onsets)
        miss = min([rule.onset(onsets[held - 1].year + 1), *onsets[held:]])
        if miss < until:
            misses.append(miss)
            rules.append(_yearly(change, rule, onsets[0], onsets[held - 1]))
        elif earlier and earlier[0] == rule.onset(onsets[0].year - 1):
            rules.append(_yearly(change, rule, earlier.pop()))
        else:
            rules.append(_yearly(change, rule, onsets[0]))
        if listed := earlier + onsets[held:]:
            lists.append(_part(change, listed[0]))
            lists[-1].add("rdate", listed)
    if not past or past[-1][1] not in coming:
        # No change above says what the clocks show on the first day.
        eve = (first - dt.timedelta(seconds=1)).replace(tzinfo=zone)
        offset = eve.utcoffset() or dt.timedelta()
        start = past[-1][0] if past else since
        lists.append(_part(_Change(offset, offset, eve.tzname() or zone.key), start))
    if misses:
        logging.getLogger("planner").warning(
            f"The clocks of {zone.key} keep to no yearly rule, which is all that Outlook reads. "
            f"From {min(misses):%Y-%m-%d} it may show windows at the wrong hour. For Outlook, "
            "export again by then with a later --first-date, or leave out --time-zone."
        )
    component = Timezone()
    component.add("tzid", zone.key)
    for part in (*rules, *lists):
        component.add_component(part)
    return component


def _changes(
    zone: ZoneInfo, since: dt.datetime, until: dt.datetime
) -> Iterator[tuple[dt.datetime, _Change]]:
    """Yield each change of the clocks, at the time that they show just before it."""
    epoch = dt.datetime(1970, 1, 1)

    def local(second: int) -> dt.datetime:
        return (epoch + dt.timedelta(seconds=second)).replace(tzinfo=dt.UTC).astimezone(zone)

    def offset(second: int) -> dt.timedelta:
        return local(second).utcoffset() or dt.timedelta()

    start, end = (int((time - epoch).total_seconds()) for time in (since, until))
    for day in range(start, end, _DAY):
        before, after = offset(day), offset(day + _DAY)
        if before != after:
            seconds = range(day, day + _DAY + 1)
            at = day + bisect.bisect(seconds, False, key=lambda second: offset(second) == after)
            name = local(at).tzname() or zone.key
            yield epoch + dt.timedelta(seconds=at) + before, _Change(before, after, name)


def _best_rule(onsets: list[dt.datetime]) -> _Rule:
    weeks = (-1, min((onsets[0].day + 6) // 7, 4))
    return max((_Rule(onsets[0], week) for week in weeks), key=lambda rule: rule.holds_for(onsets))


def _yearly(
    change: _Change, rule: _Rule, first: dt.datetime, last: dt.datetime | None = None
) -> TimezoneStandard | TimezoneDaylight:
    day = f"{rule.week}{weekday_of(first)[:2].upper()}"
    recurrence: dict[str, object] = {"freq": "yearly", "bymonth": first.month, "byday": day}
    if last:
        # A day late, for the readers that take this time as local.
        recurrence["until"] = (last + dt.timedelta(days=1)).replace(tzinfo=dt.UTC)
    part = _part(change, first)
    part.add("rrule", recurrence)
    return part


def _part(change: _Change, start: dt.datetime) -> TimezoneStandard | TimezoneDaylight:
    """Daylight time is the one that is ahead, though Ireland and Morocco name it the other way."""
    part = TimezoneDaylight() if change.after > change.before else TimezoneStandard()
    part.add("dtstart", start)
    part.add("tzoffsetfrom", change.before)
    part.add("tzoffsetto", change.after)
    part.add("tzname", change.name)
    return part
