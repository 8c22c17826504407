"""Give a zone further windows on the days that it already has."""

from itertools import cycle

import numpy as np

from planner.model.arrays import Records
from planner.model.calendar import in_week
from planner.model.problem import Problem
from planner.model.schedule import Window
from planner.solvers.schedule.recourse.plans import BLANK, repeated
from planner.solvers.schedule.rules.candidates import most_apart


def add_windows(problem: Problem, index: int, row: Records, fill: bool) -> None:
    """Give the zone's row as many windows as its rules ask for, or with `fill` as they allow.

    Its first week with a window sets the others.
    """
    zone, customers = problem.zones[index], problem.customers
    visits = np.flatnonzero(row["end"][:, 0] != BLANK).tolist()
    days = {in_week(problem.days[at].name, 0): at for at in reversed(visits)}
    days = dict(sorted(days.items(), key=lambda pair: pair[1]))
    fixed = {day: sum(window.day == day for window in zone.fixed) for day in days}
    had = {
        day: [Window(day, *w[:2]) for w in row[at].tolist() if w[1] != BLANK]
        for day, at in days.items()
    }
    room = {day: min(zone.per_day, most_apart(zone.candidates, day)) for day in days}
    counts = room if fill else {day: min(max(fixed[day], len(had[day])), room[day]) for day in days}
    for day in cycle(days):
        if sum(counts.values()) >= zone.least_windows:
            break
        counts[day] = min(counts[day] + 1, room[day])
    for day, at in days.items():
        first = had[day][0].start
        kept: list[Window] = []
        free = [window for window in zone.candidates if window.day == day]
        free.sort(
            key=lambda w: (w not in had[day], -customers.time_weight(w.start), abs(w.start - first))
        )
        for window in free:
            rest = [w for w in free if not any(w.overlaps(each) for each in (*kept, window))]
            fits = not any(map(window.overlaps, kept))
            if fits and len(kept) < counts[day] <= len(kept) + 1 + most_apart(rest, day):
                kept.append(window)
        windows = sorted((window.start, window.end, 0) for window in kept)
        row[at] = windows + [(BLANK, BLANK, 0)] * (row.shape[1] - len(kept))
    row[:] = repeated(problem, index, row)
