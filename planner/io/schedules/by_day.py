"""Lay out a zone's windows as a row of a timetable, where one day may hold several."""

from collections.abc import Iterable

from planner.model.schedule import Window


def windows_by_day(windows: Iterable[Window]) -> dict[str, list[Window]]:
    """Days with no window are left out."""
    days: dict[str, list[Window]] = {}
    for window in windows:
        days.setdefault(window.day, []).append(window)
    return days


def hours_by_day(windows: Iterable[Window]) -> dict[str, str]:
    """Write each day's cell, such as "08:00-11:00, 17:00-20:00"."""
    return {
        day: ", ".join(window.hours + window.turn for window in own)
        for day, own in windows_by_day(windows).items()
    }
