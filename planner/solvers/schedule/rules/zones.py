"""Turn a zone's rules into its windows and sets of days, and check schedules against them."""

from collections.abc import Iterator, Sequence
from itertools import combinations

from planner.model.calendar import WEEK_DAYS, Calendar, Day, day_number, in_order
from planner.model.problem import Problem, Zone
from planner.model.rules import AutoVisits, RuleError, Rules, VisitRange
from planner.model.schedule import Schedule, Window
from planner.solvers.schedule.rules.candidates import Reach, candidates, fixed_windows, most_apart
from planner.solvers.schedule.rules.visits import visits_for_work


def resolve_zone(name: str, rules: Rules, days: Calendar, reach: Reach, work: float) -> Zone:
    """`work` is the zone's minutes in a busy week. Raises RuleError where no choice is left."""
    windows = candidates(rules, days, reach)
    usable = [day.name for day in days if any(window.day == day.name for window in windows)]
    fixed = {window.day for window in rules.fixed}
    near = {pair for pair in combinations(usable, 2) if _apart(*pair, rules) < rules.min_gap}
    if any(_apart(*pair, rules) < rules.min_gap for pair in combinations(fixed, 2)):
        raise RuleError(
            "fixed",
            f"the fixed days {_listed(fixed)} are less than min_gap, {rules.min_gap} days, apart. "
            "Move one, or lower min_gap",
        )
    allowed = [
        frozenset(chosen)
        for count in range(1, len(usable) + 1)
        for chosen in combinations(usable, count)
        if fixed <= set(chosen) and near.isdisjoint(combinations(chosen, 2))
    ]
    fewest, most = len(allowed[0]), len(allowed[-1])
    least_windows = 0
    if isinstance(rules.visits, VisitRange):
        low, high = rules.visits.least, rules.visits.most or len(days)
        if rules.per_day > 1:
            if low > most:
                least_windows, allowed = low, _with_room(allowed, windows, low, rules.per_day)
            low, high = min(low, most), min(high, most)
        _check_visits(rules, low, high, days, usable, most)
    elif isinstance(rules.visits, AutoVisits):
        width = max(window.end - window.start for window in windows)
        wanted = visits_for_work(work * rules.every, width, len(usable)) + rules.visits.plus
        low = high = min(max(wanted, fewest), most)
    else:
        low = high = most
    day_sets = tuple(chosen for chosen in allowed if low <= len(chosen) <= high)
    offered = frozenset().union(*day_sets)
    kept = tuple(window for window in windows if window.day in offered)
    required = fixed_windows(rules, days)
    return Zone(name, kept, day_sets, rules.per_day, required, least_windows, rules.every)


def _apart(one: str, other: str, rules: Rules) -> int:
    """Count the days between two weekdays the shorter way round, so Sunday is next to Monday."""
    ahead = abs(day_number(one) - day_number(other))
    return min(ahead, WEEK_DAYS * rules.every - ahead)


def _with_room(
    day_sets: list[frozenset[str]], windows: Sequence[Window], visits: int, per_day: int
) -> list[frozenset[str]]:
    """More visits than days are further windows on those days."""
    room = {day: min(per_day, most_apart(windows, day)) for day in set().union(*day_sets)}
    totals = {
        days: sum(map(room.__getitem__, days))
        for days in day_sets
        if len(days) == len(day_sets[-1])
    }
    if max(totals.values()) < visits:
        raise RuleError(
            "visits",
            f"{visits} visits a week are more than the {max(totals.values())} windows that fit "
            f"its days, at {per_day} a day with no overlap. Lower visits, or raise per_day",
        )
    return [days for days, total in totals.items() if total >= visits]


def violations(problem: Problem, schedule: Schedule) -> list[str]:
    """List each way in which a schedule breaks the rules, naming the zone."""
    return [
        fault
        for zone in problem.zones
        for _, fault in broken_rules(zone, schedule.windows.get(zone.name, ()))
    ]


def broken_rules(zone: Zone, given: Sequence[Window]) -> Iterator[tuple[str, str]]:
    """Yield the config's name for each rule that the windows break, and the fault in words."""
    its = f"zone {zone.name}"
    if any((w.week, w.every) != (zone.week or given[0].week, zone.every) for w in given):
        turn = f"in one week of {zone.every}" if zone.every > 1 else "every week"
        yield "every", f"{its} must have all its windows {turn}"
        return
    windows = [window.weekly for window in given]
    days = [window.day for window in windows]
    for window in (window for window in windows if window not in zone.candidates):
        yield _rule_against(zone, window), f"{its} may not be offered {window}"
    if not windows and frozenset() in zone.day_sets:
        return
    if not windows:
        yield "visits", f"{its} has no window"
    elif (most := max(map(days.count, days))) > zone.per_day:
        yield "per_day", f"{its} has {'two' if most == 2 else most} windows on one day"
    elif any(one.overlaps(other) for one, other in combinations(windows, 2)):
        yield "no overlap", f"{its} has windows that overlap"
    elif frozenset(days) not in zone.day_sets:
        fault = f"{its} may not be visited on just {_listed(set(days))}"
        yield _rule_against_days(zone, set(days)), fault
    elif len(windows) < zone.least_windows:
        yield "visits", f"{its} has under {zone.least_windows} windows"
    elif set(windows) <= set(zone.candidates):
        lacking = (w for w in zone.fixed if w.day in days and w not in windows)
        yield from (("fixed", f"{its} lacks {window}") for window in lacking)


def _rule_against(zone: Zone, window: Window) -> str:
    that_day = [each for each in zone.candidates if each.day == window.day]
    if not that_day or any(each.day == window.day for each in zone.fixed):
        return "fixed" if that_day else "days"
    if all(each.end - each.start != window.end - window.start for each in that_day):
        return "width"
    starts = [each.start for each in that_day]
    return (
        "opens"
        if window.start < min(starts)
        else "closes"
        if window.start > max(starts)
        else "step"
    )


def _rule_against_days(zone: Zone, days: set[str]) -> str:
    if all(len(each) != len(days) for each in zone.day_sets):
        return "visits"
    if not days <= frozenset().union(*zone.day_sets):
        return "days"
    return "fixed" if {window.day for window in zone.fixed} - days else "min_gap"


def _check_visits(
    rules: Rules, low: int, high: int, days: Sequence[Day], usable: list[str], most: int
) -> None:
    if max(low, high) > len(days):
        raise RuleError(
            "visits",
            f"{max(low, high)} visits a week are more than the {len(days)} days, and a zone has "
            "at most one window a day. Lower visits, add days, or raise per_day",
        )
    if low > len(usable):
        raise RuleError(
            "visits",
            f"{low} visits need {low} days, but only {_listed(set(usable))} can be used: allowed, "
            "with vehicles, and with a window that a vehicle can reach. Lower visits, or add days",
        )
    if high < (fixed := len({window.day for window in rules.fixed})):
        what = "windows" if fixed == len(rules.fixed) else "days"
        raise RuleError(
            "fixed",
            f"{fixed} {what} are fixed, but visits allows {high}. Raise visits, or fix fewer",
        )
    if low > most:
        beside = " beside the fixed days" if rules.fixed else ""
        raise RuleError(
            "min_gap",
            f"{low} visits cannot be {rules.min_gap} days apart on {_listed(set(usable))}{beside}, "
            f"counting across the end of the week. Lower min_gap, or lower visits to {most}",
        )


def _listed(days: set[str]) -> str:
    return ", ".join(in_order(days))
