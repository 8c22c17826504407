"""A calendar's time zone, read from its text by dateutil, against zoneinfo."""

import datetime as dt
import re
from zoneinfo import ZoneInfo

import pytest
from dateutil import rrule

from planner.jobs.export.time_zone import time_zone_rules

FIRST = dt.datetime(2027, 3, 3)
YEARLY = ["America/Chicago", "Europe/Dublin", "Australia/Lord_Howe", "Pacific/Auckland"]
FIXED = ["Asia/Kolkata", "UTC"]
OTHERS = ["Africa/Casablanca", "Africa/Cairo", "America/Santiago", "Asia/Jerusalem", "Asia/Gaza"]


def parts(name, first=FIRST):
    text = time_zone_rules(ZoneInfo(name), first.date()).to_ical().decode().replace("\r\n ", "")
    found = re.findall(r"BEGIN:(STANDARD|DAYLIGHT)\r\n(.*?)\r\nEND", text, re.DOTALL)
    return [
        dict(line.split(":", 1) for line in body.splitlines()) | {"kind": kind}
        for kind, body in found
    ]


def as_outlook_reads(parts):
    """MS-OXCICAL 2.1.3.1.1.19: the latest part of each kind, as a rule for every year."""
    latest = {part["kind"]: part for part in sorted(parts, key=lambda part: part["DTSTART"])}
    for part in latest.values():
        part.pop("RDATE", None)
        if len(latest) > 1:
            part["RRULE"] = re.sub(r";UNTIL=\w+", "", part["RRULE"])
            assert re.fullmatch(r"FREQ=YEARLY;BYDAY=(-1|[1-4])\w\w;BYMONTH=\d+", part["RRULE"])
            part["DTSTART"] = "1970" + part["DTSTART"][4:]
    return latest.values()


def first_wrong_time(name, parts, first=FIRST):
    """In UTC. Every day is tried, and the seconds on each side of each change."""
    last, changes = first.replace(year=first.year + 30), []
    for part in parts:
        before, after = (
            dt.datetime.strptime(part[key], "%z").utcoffset()
            for key in ("TZOFFSETFROM", "TZOFFSETTO")
        )
        listed = part.get("RDATE", part["DTSTART"]).split(",")
        onsets = [dt.datetime.fromisoformat(text) for text in listed]
        if "RRULE" in part:
            rule = rrule.rrulestr(part["RRULE"], dtstart=onsets[0], ignoretz=True)
            onsets = rule.between(dt.datetime.min, last + dt.timedelta(2))
        changes += [(onset - before, after) for onset in onsets]
    changes.sort()
    times = [first + dt.timedelta(day) for day in range(1, (last - first).days)]
    times += [time - dt.timedelta(seconds=back) for time, _ in changes for back in (0, 1)]
    offset = None
    for time in sorted(time for time in times if first < time < last):
        while changes and changes[0][0] <= time:
            offset = changes.pop(0)[1]
        if offset != time.replace(tzinfo=dt.UTC).astimezone(ZoneInfo(name)).utcoffset():
            return time
    return None


@pytest.mark.parametrize("first", [dt.datetime(2018, 7, 2), FIRST])
@pytest.mark.parametrize("name", [*YEARLY, *FIXED, *OTHERS, "America/Sao_Paulo"])
def test_every_change_of_the_clocks_is_right_to_the_second(name, first):
    assert first_wrong_time(name, parts(name, first), first) is None


@pytest.mark.parametrize("name", [*YEARLY, *FIXED])
def test_outlook_follows_a_yearly_rule(name, caplog):
    assert first_wrong_time(name, as_outlook_reads(parts(name))) is None
    assert not caplog.text


@pytest.mark.parametrize("name", OTHERS)
def test_outlook_is_right_until_the_date_in_the_warning(name, caplog):
    first = dt.datetime(2024, 1, 8)
    wrong = first_wrong_time(name, as_outlook_reads(parts(name, first)), first)
    warned = dt.datetime.fromisoformat(re.search(r"From (\S+)", caplog.text)[1])
    assert first + dt.timedelta(365) < warned
    assert abs(wrong - warned) < dt.timedelta(2)


def test_chicago_springs_forward_at_two():
    [spring] = [part for part in parts("America/Chicago") if part["kind"] == "DAYLIGHT"]
    assert spring["DTSTART"] == "20260308T020000"
    assert spring["RRULE"] == "FREQ=YEARLY;BYDAY=2SU;BYMONTH=3"
