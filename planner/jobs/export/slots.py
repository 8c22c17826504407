"""slots.csv has a row for each window, with all that a booking system asks for."""

from collections.abc import Mapping

from planner.io.tables import csv_text
from planner.model.calendar import WEEK_DAYS, weekday_after
from planner.model.clock import hhmm
from planner.model.schedule import Schedule


def cutoff(day: str, notice: int = 1, opens: float = 0.0) -> str:
    """Give the last moment to order for a day. With no notice, it is when the vehicles leave."""
    if not notice:
        return f"{day} {hhmm(opens)}"
    last = f"{weekday_after(day, -notice)} 23:59"
    return last if notice < WEEK_DAYS else f"{last}, {notice} days before"


def slots_csv(schedule: Schedule, postcodes: Mapping[str, str], cutoffs: Mapping[str, str]) -> str:
    caps = schedule.cap_by_place
    rows = [(zone, window) for zone, windows in schedule.windows.items() for window in windows]
    return csv_text(
        {
            "zone": [zone for zone, _ in rows],
            "postcodes": [postcodes[zone] for zone, _ in rows],
            "day": [w.day for _, w in rows],
            "start": [hhmm(w.start) for _, w in rows],
            "end": [hhmm(w.end) for _, w in rows],
            "cap": [caps.get((w.day, zone, w.start)) for zone, w in rows],
            "day_cap": [caps.get((w.day, None, None)) for _, w in rows],
            "cutoff": [cutoffs.get(w.day) or cutoff(w.day) for _, w in rows],
        }
    )
