"""A checkout page reads schedule.json, which docs/schedule.schema.json describes."""

import json
from collections.abc import Iterable, Mapping

from planner.jobs.export.rows import Row, SpecialDate, window_rows
from planner.model.clock import hhmm
from planner.model.dates import DatedSchedule
from planner.model.schedule import Window

FORMAT = 1


def checkout_json(
    schedule: DatedSchedule,
    time_zone: str | None,
    dates: list[SpecialDate],
    cutoff: Mapping[str, object] | None,
) -> str:
    standing = schedule.standing
    zones = _by_zone(window_rows(standing))
    content: dict[str, object] = {"format": FORMAT, "time_zone": time_zone, "zones": zones}
    if days := {cap.day: cap.orders for cap in standing.caps if cap.zone is None}:
        content["day_caps"] = days
    if standing.roster:
        counts = standing.roster.items()
        content["roster"] = [{"day": d, "type": kind, "vehicles": n} for (d, kind), n in counts]
    if standing.weeks > 1:
        content["first_week"] = str(schedule.dates.first_week)
    if cutoff:
        content["cutoff"] = cutoff
    if dates:
        content["dates"] = {str(each.date): _date_record(each) for each in dates}
    return inert_json(content, indent=2)


def _by_zone(rows: Iterable[Row]) -> dict[str, list[dict[str, object]]]:
    zones: dict[str, list[dict[str, object]]] = {}
    for row in rows:
        [record] = window_records([row.window])
        zones.setdefault(row.zone, []).append(
            record | ({} if row.cap is None else {"cap": row.cap})
        )
    return zones


def _date_record(special: SpecialDate) -> dict[str, object]:
    record: dict[str, object] = {"closed": special.closed, "zones": _by_zone(special.offered)}
    caps = {row.day_cap for row in special.offered} - {None}
    return record | ({"day_cap": caps.pop()} if caps else {})


def window_records(windows: Iterable[Window]) -> list[dict[str, object]]:
    return [
        {"day": w.day, "start": hhmm(w.start), "end": hhmm(w.end)}
        | ({"week": w.week, "every": w.every} if w.every > 1 else {})
        for w in windows
    ]


def inert_json(value: object, indent: int | None = None) -> str:
    """Write JSON with no markup, so that it is safe even when pasted into a script element."""
    escapes = {ord(sign): f"\\u{ord(sign):04x}" for sign in "<>&"}
    return json.dumps(value, indent=indent, allow_nan=False).translate(escapes) + "\n"
