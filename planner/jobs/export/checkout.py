"""A checkout page reads schedule.json, which docs/schedule.schema.json describes."""

import json
from collections.abc import Iterable

from planner.model.clock import hhmm
from planner.model.schedule import Schedule, Window

FORMAT = 1


def checkout_json(schedule: Schedule, time_zone: str | None) -> str:
    caps = schedule.cap_by_place
    zones = {
        zone: [
            record | ({"cap": caps[place]} if (place := (w.day, zone, w.start)) in caps else {})
            for w, record in zip(windows, window_records(windows), strict=True)
        ]
        for zone, windows in schedule.windows.items()
    }
    content: dict[str, object] = {"format": FORMAT, "time_zone": time_zone, "zones": zones}
    if days := {cap.day: cap.orders for cap in schedule.caps if cap.zone is None}:
        content["day_caps"] = days
    return inert_json(content, indent=2)


def window_records(windows: Iterable[Window]) -> list[dict[str, object]]:
    return [{"day": w.day, "start": hhmm(w.start), "end": hhmm(w.end)} for w in windows]


def inert_json(value: object, indent: int | None = None) -> str:
    """Write JSON with no markup, so that it is safe even when pasted into a script element."""
    escapes = {ord(sign): f"\\u{ord(sign):04x}" for sign in "<>&"}
    return json.dumps(value, indent=indent, allow_nan=False).translate(escapes) + "\n"
