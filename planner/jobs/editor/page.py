"""Draw the editor's page, and give its script all that it needs to know of the plan."""

from typing import Any

from planner.io.pages.colours import window_swatches
from planner.io.pages.render import render
from planner.jobs.editor.editor import Editor
from planner.jobs.editor.timetable import schedule_fields
from planner.jobs.week.page.zone_map import zone_map
from planner.model.calendar import in_order, in_week
from planner.model.clock import hhmm


def editor_page(editor: Editor) -> str:
    look = editor.case.config.look
    zones = zone_map(editor.problem, editor.case.outlines, look)
    return render(__name__, "editor.html", zones=zones, source=editor.source, notes=editor.notes)


def plan_facts(editor: Editor) -> dict[str, Any]:
    problem, base = editor.problem, editor.base
    given = [window for own in base.windows.values() for window in own]
    every = {*given, *(window for zone in problem.zones for window in zone.candidates)}
    week = {day.name for day in problem.days.over(1)} | {window.day for window in given}
    caps = {cap.day: cap.orders for cap in base.caps if cap.zone is None}
    zones = {
        zone.name: {
            "every": zone.every,
            "starts": sorted({hhmm(window.start) for window in zone.candidates}),
            "usual": [hhmm(end) for w in zone.candidates[:1] for end in (w.start, w.end)],
        }
        for zone in problem.zones
    }
    idle = {zone: {"every": own[0].every, "idle": True} for zone, own in base.windows.items()}
    return {
        "currency": editor.case.config.look.currency,
        "weekdays": list(in_order(week)),
        "weeks": problem.days.weeks,
        "days": [
            {
                "weekday": in_week(day.name, 0),
                "vehicles": len(day.vehicles),
                "cap": caps.get(day.name),
            }
            for day in problem.days
        ],
        "zones": [{"name": name, **(zones.get(name) or idle[name])} for name in zones | idle],
        "windows": schedule_fields(base),
        "caps": [
            {
                "zone": cap.zone,
                "day": in_week(cap.day, 0),
                "start": hhmm(cap.start),
                "orders": cap.orders,
            }
            for cap in base.caps
            if cap.start is not None
        ],
        "swatches": {
            hours: [each.fill, each.ink] for hours, each in window_swatches(every).items()
        },
    }
