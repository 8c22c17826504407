"""schedule.json, for a checkout page. docs/schedule.schema.json describes it."""

import json
from collections.abc import Iterable

from planner.model.clock import hhmm
from planner.model.schedule import Schedule, Window

FORMAT = 1


def checkout_json(schedule: Schedule, time_zone: str | None) -> str:
    zones = {zone: window_records(windows) for zone, windows in schedule.windows.items()}
    return inert_json({"format": FORMAT, "time_zone": time_zone, "zones": zones}, indent=2)


def window_records(windows: Iterable[Window]) -> list[dict[str, str]]:
    return [{"day": w.day, "start": hhmm(w.start), "end": hhmm(w.end)} for w in windows]


def inert_json(value: object, indent: int | None = None) -> str:
    """JSON with no markup in it, so that it is safe even when pasted into a script element."""
    escapes = {ord(sign): f"\\u{ord(sign):04x}" for sign in "<>&"}
    return json.dumps(value, indent=indent, allow_nan=False).translate(escapes) + "\n"
