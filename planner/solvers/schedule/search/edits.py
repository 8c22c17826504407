"""Give a zone windows or take them away, and check the result against its rules."""

from planner.model.arrays import Records
from planner.solvers.engine.compiled import inlined, inner
from planner.solvers.schedule.recourse.plans import BLANK, days_of, window_count
from planner.solvers.schedule.search.choices import Choices, set_number


@inlined
def middle(plan: Records, zone: int, day: int, number: int) -> float:
    """Give the window's middle, or `BLANK` where there is no such window."""
    return float(plan[zone, day, number].start + plan[zone, day, number].end) / 2


@inner
def nearest(options: Choices, zone: int, day: int, time: float) -> int:
    """Find the candidate whose middle is nearest to that time."""
    windows, found = options.windows, 0
    for index in range(1, options.counts[zone, day]):
        if abs(middle(windows, zone, day, index) - time) < abs(
            middle(windows, zone, day, found) - time
        ):
            found = index
    return found


@inner
def give(options: Choices, plan: Records, zone: int, day: int, number: int, time: float) -> None:
    """Make that window the candidate nearest to the time, or take it away for `BLANK`."""
    window = plan[zone, day, number]
    if time == BLANK or not options.counts[zone, day] or number >= options.per_day[zone]:
        window.start = window.end = BLANK
    else:
        candidate = options.windows[zone, day, nearest(options, zone, day, time)]
        window.start, window.end = candidate.start, candidate.end


@inner
def copy_hours(
    options: Choices, plan: Records, trial: Records, other: int, zone: int, day: int
) -> None:
    """In `trial`, the zone gets the hours that the other has on that day in `plan`."""
    for number in range(plan.shape[2]):
        give(options, trial, zone, day, number, middle(plan, other, day, number))


@inner
def drop_day(plan: Records, zone: int, day: int) -> None:
    for number in range(plan.shape[2]):
        plan[zone, day, number].start = plan[zone, day, number].end = BLANK


@inner
def keeps_rules(options: Choices, plan: Records, zone: int) -> bool:
    """Put each day's windows in order, and say whether the zone keeps its rules."""
    total = 0
    for day in range(plan.shape[1] if plan.shape[2] > 1 else 0):
        _sort(plan, zone, day)
        count = window_count(plan, zone, day)
        total += count
        if 0 < count < options.fixed[zone, day]:
            return False
        for number in range(1, count):
            if plan[zone, day, number].start < plan[zone, day, number - 1].end:
                return False
    days = days_of(plan, zone)
    number = set_number(options, days)
    listed = options.sets[number] == days and options.allowed[zone, number]
    return listed and total >= options.least_windows[zone]


@inner
def repeat_changes(options: Choices, plan: Records, trial: Records, zone: int) -> None:
    """Make each change to one of the zone's days in the other weeks in which it comes round."""
    period = options.period[zone]
    for day in range(plan.shape[1] if period < plan.shape[1] else 0):
        changed = False
        for number in range(plan.shape[2]):
            old, new = plan[zone, day, number], trial[zone, day, number]
            changed |= old.start != new.start or old.end != new.end
        for other in range(day % period, plan.shape[1] if changed else 0, period):
            for number in range(plan.shape[2]):
                new, copy = trial[zone, day, number], trial[zone, other, number]
                copy.start, copy.end = new.start, new.end


@inlined
def _sort(plan: Records, zone: int, day: int) -> None:
    for last in range(1, plan.shape[2]):
        for number in range(last, 0, -1):
            one, two = plan[zone, day, number - 1], plan[zone, day, number]
            if two.end != BLANK and (one.end == BLANK or two.start < one.start):
                one.start, one.end, two.start, two.end = two.start, two.end, one.start, one.end
