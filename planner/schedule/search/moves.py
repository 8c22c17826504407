"""Small changes to a plan."""

from planner.compiled import inlined, inner, lean_kernel
from planner.draws import Generator, below, uniform
from planner.model.arrays import Records
from planner.schedule.recourse.plans import BLANK, copy_plan, days_of
from planner.schedule.search.choices import Choices, is_change
from planner.schedule.search.parameters import SEARCH

SHIFT, RETIME, SWAP_TIMES, MOVE_DAY, SWAP_DAYS, SWAP_ZONES, JOIN, NEW_DAYS = range(8)
MOVES = 8


@inlined
def usual_move(rng: Generator) -> int:
    """A kind of move, with the odds by which each pays off in races."""
    kind, ball = 0, below(rng, 100)
    while ball >= SEARCH.move_odds[kind]:
        ball -= SEARCH.move_odds[kind]
        kind += 1
    return kind


@inner
def propose(options: Choices, plan: Records, trial: Records, rng: Generator, kind: int) -> bool:
    """Make `trial` a neighbour of `plan`. Returns whether the rules allow it."""
    copy_plan(plan, trial)
    zone = _some_zone(options, rng)
    near = options.neighbours[zone, int(options.neighbours.shape[1] * uniform(rng) ** 2)]
    other = near if kind == JOIN or uniform(rng) < 0.7 else _some_zone(options, rng)
    if not options.free[other]:
        other = _some_zone(options, rng)
    days, other_days = days_of(plan, zone), days_of(plan, other)
    if kind <= RETIME:
        _retime(options, trial, zone, _some_day(days, rng), kind == SHIFT, rng)
    elif kind == SWAP_TIMES and days & other_days:
        _trade(options, plan, trial, zone, other, _some_day(days & other_days, rng))
    elif kind in (MOVE_DAY, SWAP_DAYS) and days & ~other_days and other_days & ~days:
        old, new = _some_day(days & ~other_days, rng), _some_day(other_days & ~days, rng)
        if kind == SWAP_DAYS:
            _trade(options, plan, trial, zone, other, old)
            _trade(options, plan, trial, zone, other, new)
        else:
            _give(options, trial, zone, old, BLANK)
            _give(options, trial, zone, new, _middle(plan, other, new))
    elif kind in (SWAP_ZONES, JOIN):
        for day in range(plan.shape[1]):
            if kind == SWAP_ZONES:
                _trade(options, plan, trial, zone, other, day)
            else:
                _give(options, trial, zone, day, _middle(plan, other, day))
    elif kind == NEW_DAYS:
        _new_days(options, trial, zone, rng)
    if not (
        options.allowed[zone, days_of(trial, zone)]
        and options.allowed[other, days_of(trial, other)]
    ):
        return False
    _keep_within_changes(options, trial, rng)
    return True


@inlined
def _some_zone(options: Choices, rng: Generator) -> int:
    ball, zone = uniform(rng), 0
    while zone < len(options.chance) - 1 and options.chance[zone] <= ball:
        zone += 1
    return zone


@inner
def _some_day(days: int, rng: Generator) -> int:
    while days:
        day = below(rng, 8)
        if days >> day & 1:
            return day
    return -1


@inlined
def _middle(plan: Records, zone: int, day: int) -> float:
    return float(plan[zone, day].start + plan[zone, day].end) / 2


@inner
def _nearest(options: Choices, zone: int, day: int, middle: float) -> int:
    windows, nearest = options.windows[zone], 0
    for index in range(1, options.counts[zone, day]):
        if abs(_middle(windows, day, index) - middle) < abs(
            _middle(windows, day, nearest) - middle
        ):
            nearest = index
    return nearest


@inner
def _give(options: Choices, plan: Records, zone: int, day: int, middle: float) -> None:
    """Give the zone its candidate nearest to that time, or take the day away for `BLANK`."""
    if middle == BLANK or not options.counts[zone, day]:
        plan[zone, day].start = plan[zone, day].end = BLANK
    else:
        window = options.windows[zone, day, _nearest(options, zone, day, middle)]
        plan[zone, day].start, plan[zone, day].end = window.start, window.end


@inlined
def _trade(
    options: Choices, plan: Records, trial: Records, zone: int, other: int, day: int
) -> None:
    """Two zones take each other's place on a day, and with it each other's stream."""
    _give(options, trial, zone, day, _middle(plan, other, day))
    _give(options, trial, other, day, _middle(plan, zone, day))
    trial[zone, day].stream, trial[other, day].stream = (
        plan[other, day].stream,
        plan[zone, day].stream,
    )


@inner
def _retime(
    options: Choices, plan: Records, zone: int, day: int, step: bool, rng: Generator
) -> None:
    if day < 0:
        return
    index = below(rng, options.counts[zone, day])
    if step:
        index = _nearest(options, zone, day, _middle(plan, zone, day)) + 2 * below(rng, 2) - 1
    if 0 <= index < options.counts[zone, day]:
        _give(options, plan, zone, day, _middle(options.windows[zone], day, index))


@inlined
def _new_days(options: Choices, plan: Records, zone: int, rng: Generator) -> None:
    """Any allowed set of days, most often one like the present. This also adds and drops visits."""
    days = chosen = days_of(plan, zone)
    total = 0.0
    for candidate in range(options.allowed.shape[1]):
        if options.allowed[zone, candidate] and candidate != days:
            weight = 1.0
            for day in range(plan.shape[1]):
                weight /= 1 + 2 * ((candidate ^ days) >> day & 1)
            total += weight
            if uniform(rng) * total < weight:
                chosen = candidate
    for day in range(plan.shape[1]):
        if not chosen >> day & 1:
            _give(options, plan, zone, day, BLANK)
        elif not days >> day & 1:
            _retime(options, plan, zone, day, False, rng)


@inlined
def _keep_within_changes(options: Choices, plan: Records, rng: Generator) -> None:
    """Past the limit on changes, zones go back to their previous windows."""
    if options.max_changes >= len(plan):
        return
    excess = -options.max_changes
    for zone in range(len(plan)):
        excess += is_change(options, plan, zone)
    while excess > 0:
        zone = below(rng, len(plan))
        if is_change(options, plan, zone):
            for day in range(plan.shape[1]):
                previous = options.previous[zone, day]
                plan[zone, day].start, plan[zone, day].end = previous.start, previous.end
            excess -= 1


@lean_kernel
def shake(options: Choices, plan: Records, trial: Records, rng: Generator, moves: int) -> None:
    """The perturbation: try that many moves on `plan`, and keep the allowed ones at any cost."""
    for _ in range(moves):
        if propose(options, plan, trial, rng, below(rng, MOVES)):
            copy_plan(trial, plan)
