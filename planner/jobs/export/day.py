"""A day leaves the office as its stops, the drivers' sheets, and the customers' messages."""

import datetime as dt
import logging
import math
from dataclasses import dataclass

from planner.io.pages.render import render
from planner.io.runs.stored_day import Row, StoredDay, minutes, with_own
from planner.io.tables.writer import csv_text
from planner.model.calendar import DAY_MINUTES
from planner.model.clock import hhmm, hhmm_outwards, outwards
from planner.model.dates import spoken
from planner.model.fleet import SIZE

NAMES = {"stops": "stops.csv", "drivers": "drivers.html", "messages": "messages.csv"}
_NAVIGATE = "https://www.google.com/maps/dir/?api=1&destination={lat},{lon}"


@dataclass(frozen=True)
class Line:
    """A line of a driver's sheet is a stop, a break or a reload. Only stops have a number."""

    kind: str
    number: int
    order_id: str
    time: str
    window: str
    loads: str
    details: list[tuple[str, str]]
    place: str
    link: str


def stops_csv(day: StoredDay, date: dt.date | None) -> str:
    stops = [
        (number, row)
        for tour in day.tours.values()
        for number, row in enumerate((row for row in tour if row["order_id"]), 1)
    ]
    rows = [row for _, row in stops]
    shown = ("lat", "lon", "x", "y", "zone", "arrival", "start", "service", "earliest", "latest")
    kept = [name for name in next(iter(rows), ()) if name in shown or _is_load(name)]
    ours: dict[str, list[object]] = {
        "vehicle": [row["vehicle"] for row in rows],
        "stop": [number for number, _ in stops],
        "order_id": [row["order_id"] for row in rows],
        "date": [date] * len(rows),
        **{name: [_cell(day, name, row[name]) for row in rows] for name in kept},
    }
    if day.promised:
        told = [day.promised.get(row["order_id"]) for row in rows]
        for end, name in enumerate(("promised_start", "promised_end")):
            ours[name] = [hhmm_outwards(*each)[end] if each else "" for each in told]
    return csv_text(with_own(ours, _own(day, [row["order_id"] for row in rows])))


def messages_csv(day: StoredDay, date: dt.date | None) -> str:
    """A window after midnight has the next day's date, since customers read a plain clock."""
    if date is None:
        logging.getLogger("planner").warning(
            "The orders had no date, so messages.csv has none. Give it with --first-date."
        )
    windows = [outwards(*window) for window in day.promised.values()]
    ours: dict[str, list[object]] = {
        "order_id": list(day.promised),
        "date": [date and date + dt.timedelta(start // DAY_MINUTES) for start, _ in windows],
        "start": [hhmm(start % DAY_MINUTES) for start, _ in windows],
        "end": [hhmm(end % DAY_MINUTES) for _, end in windows],
    }
    return csv_text(with_own(ours, _own(day, list(day.promised))))


def drivers_html(day: StoredDay, date: dt.date | None) -> str:
    returns = day.summary.get("returns") or {
        tour["vehicle"]: tour["return"] for tour in day.summary.get("tours", ())
    }
    sheets = [
        {
            "vehicle": vehicle,
            "leaves": "" if rows[0]["order_id"] else _clock(day, rows[0].get("start")),
            "back": _clock(day, str(returns.get(vehicle, ""))),
            "stops": sum(bool(row["order_id"]) for row in rows),
            "load": _trip_load(day, rows),
            "lines": _lines(day, rows),
        }
        for vehicle, rows in day.tours.items()
    ]
    when = spoken(date) if date else day.summary.get("day") or ""
    return render(__name__, "drivers.html", sheets=sheets, when=when)


def _lines(day: StoredDay, rows: list[Row]) -> list[Line]:
    lines, number = [], 0
    for at, row in enumerate(rows):
        name, kind = row["order_id"], row.get("kind", "order")
        time = _clock(day, row.get("start"))
        if kind in ("break", "reload"):
            length = f"{float(row['service']):.0f} minutes"
            load = _trip_load(day, rows[at + 1 :]) if kind == "reload" else ""
            lines.append(Line(kind, 0, "", time, length, load, [], "", ""))
        elif name:
            number += 1
            booked = minutes(row.get("earliest")), minutes(row.get("latest"))
            ends = outwards(*day.promised[name]) if name in day.promised else booked
            window = "–".join(_clock(day, str(end)) for end in ends).strip("–")
            given, taken = (_amounts(day, [row], way) for way in (SIZE, "pickup"))
            loads = " · ".join(
                f"{verb} {x}" for verb, x in (("Deliver", given), ("Collect", taken)) if x
            )
            details = [each for each in day.details.get(name, {}).items() if each[1]]
            point = {axis: float(row[axis]) for axis in ("lat", "lon", "x", "y") if row.get(axis)}
            place = ", ".join(f"{value:.8g}" for value in point.values())
            link = _NAVIGATE.format(**point) if {"lat", "lon"} <= point.keys() else ""
            lines.append(Line("order", number, name, time, window, loads, details, place, link))
    return lines


def _trip_load(day: StoredDay, rows: list[Row]) -> str:
    """Sum what is loaded for these rows, up to the next reload."""
    end = next((at for at, row in enumerate(rows) if row.get("kind") == "reload"), len(rows))
    return _amounts(day, rows[:end], SIZE)


def _amounts(day: StoredDay, rows: list[Row], way: str) -> str:
    first, amounts = (day.summary.get("capacities") or [SIZE])[0], []
    for name in (name for name in next(iter(rows), ()) if name.partition("_")[0] == way):
        if total := sum(float(row[name] or 0) for row in rows):
            unit = name.partition("_")[2] or first
            amounts.append(f"{round(total, 2):,g} {'' if unit == SIZE else unit}".strip())
    return ", ".join(amounts)


def _is_load(name: str) -> bool:
    return name.partition("_")[0] in (SIZE, "pickup")


def _own(day: StoredDay, names: list[str]) -> dict[str, list[str]]:
    headers = next(iter(day.details.values()), {})
    return {h: [day.details.get(name, {}).get(h, "") for name in names] for h in headers}


def _cell(day: StoredDay, name: str, cell: str) -> str:
    timed = name in ("arrival", "start", "earliest", "latest") and day.summary.get(
        "clock_times", True
    )
    return hhmm(minutes(cell)) if timed and math.isfinite(minutes(cell)) else cell


def _clock(day: StoredDay, cell: str | None) -> str:
    if not math.isfinite(time := minutes(cell)):
        return ""
    return (
        hhmm(round(time) % DAY_MINUTES) if day.summary.get("clock_times", True) else f"{time:.1f}"
    )
