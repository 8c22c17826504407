"""Make small changes to a plan."""

from planner.model.arrays import Records
from planner.solvers.engine.compiled import inlined, inner, lean_kernel
from planner.solvers.engine.draws import Generator, below, uniform
from planner.solvers.engine.linking import Address, address_of, call_at
from planner.solvers.schedule.recourse.plans import BLANK, days_of, differs, window_count
from planner.solvers.schedule.search.choices import Choices, is_change, set_number
from planner.solvers.schedule.search.edits import (
    copy_hours,
    drop_day,
    give,
    keeps_rules,
    middle,
    nearest,
    repeat_changes,
)
from planner.solvers.schedule.search.patterns import repattern, similar_days

SHIFT, RETIME, SWAP_TIMES, MOVE_DAY, SWAP_DAYS, SWAP_ZONES, JOIN, NEW_DAYS = range(8)
NEW_PATTERNS, ADD_OR_DROP = 8, 9


@inlined
def _usual_move(options: Choices, rng: Generator) -> int:
    """Draw a kind of move, with the odds by which each pays off in races."""
    total = 0
    for odds in options.odds:
        total += odds
    kind, ball = 0, below(rng, total)
    while ball >= options.odds[kind]:
        ball -= options.odds[kind]
        kind += 1
    return kind


@inlined
def _any_move(options: Choices, rng: Generator) -> int:
    while True:
        kind = below(rng, len(options.odds))
        if options.odds[kind]:
            return kind


def mover(options: Choices, plan: Records, rng: Generator) -> Address:
    """Give the address of the kernel that `propose` calls, so that it compiles once for all."""
    return address_of(move, options, plan, plan, rng, True)


@inlined
def propose(
    mover: Address, options: Choices, plan: Records, trial: Records, rng: Generator, evenly: bool
) -> bool:
    """Make `trial`, which must equal `plan`, a neighbour of it. Returns whether it has changed.

    Kinds of move are drawn `evenly`, or by their odds.
    """
    call_at(move, mover, (options, plan, trial, rng, bool(evenly)))
    return bool(options.moved[0] > 0)


@inner
def copy_moved(options: Choices, source: Records, target: Records) -> None:
    """Keep the last move, or undo it."""
    for entry in range(1, options.moved[0] + 1):
        zone = options.moved[entry]
        for day in range(source.shape[1]):
            for number in range(source.shape[2]):
                target[zone, day, number] = source[zone, day, number]


@lean_kernel
def move(options: Choices, plan: Records, trial: Records, rng: Generator, evenly: bool) -> None:
    """Do as `propose` does, for callers outside kernels."""
    kind = _any_move(options, rng) if evenly else _usual_move(options, rng)
    zone = _some_zone(options, rng)
    near = options.neighbours[zone, int(options.neighbours.shape[1] * uniform(rng) ** 2)]
    other = near if kind == JOIN or uniform(rng) < 0.7 else _some_zone(options, rng)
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
            drop_day(trial, zone, old)
            copy_hours(options, plan, trial, other, zone, new)
    elif kind in (SWAP_ZONES, JOIN):
        for day in range(plan.shape[1]):
            if kind == SWAP_ZONES:
                _trade(options, plan, trial, zone, other, day)
            else:
                copy_hours(options, plan, trial, other, zone, day)
    elif kind == NEW_DAYS:
        _new_days(options, trial, zone, rng)
    elif kind == NEW_PATTERNS:
        repattern(options, trial, zone, other, rng)
    elif kind == ADD_OR_DROP and days:
        _add_or_drop(options, trial, zone, _some_day(days, rng), rng)
    repeat_changes(options, plan, trial, zone)
    repeat_changes(options, plan, trial, other)
    options.moved[0], options.moved[1], options.moved[2] = 1 + (other != zone), zone, other
    allowed = keeps_rules(options, trial, zone) and keeps_rules(options, trial, other)
    if allowed:
        _keep_within_changes(options, trial, rng)
    if not (allowed and (differs(plan, trial, zone) or differs(plan, trial, other))):
        copy_moved(options, plan, trial)
        options.moved[0] = 0


@inner
def _some_zone(options: Choices, rng: Generator) -> int:
    ball, low, high = uniform(rng), 0, len(options.chance) - 1
    while low < high:
        half = (low + high) // 2
        low, high = (half + 1, high) if options.chance[half] <= ball else (low, half)
    return low


@inner
def _some_day(days: int, rng: Generator) -> int:
    """Draw one of the days whose bits are set, or give -1 if there is none."""
    bits = 8
    while days >> bits:
        bits += 8
    while days:
        day = below(rng, bits)
        if days >> day & 1:
            return day
    return -1


@inlined
def _trade(
    options: Choices, plan: Records, trial: Records, zone: int, other: int, day: int
) -> None:
    """Two zones take each other's place on a day, and with it each other's stream."""
    copy_hours(options, plan, trial, other, zone, day)
    copy_hours(options, plan, trial, zone, other, day)
    trial[zone, day, 0].stream = plan[other, day, 0].stream
    trial[other, day, 0].stream = plan[zone, day, 0].stream


@inner
def _retime(
    options: Choices, plan: Records, zone: int, day: int, step: bool, rng: Generator
) -> None:
    if day < 0:
        return
    count = window_count(plan, zone, day)
    number, index = below(rng, count) if count > 1 else 0, below(rng, options.counts[zone, day])
    if step:
        index = nearest(options, zone, day, middle(plan, zone, day, number)) + 2 * below(rng, 2) - 1
    if 0 <= index < options.counts[zone, day]:
        give(options, plan, zone, day, number, middle(options.windows, zone, day, index))


@inlined
def _new_days(options: Choices, plan: Records, zone: int, rng: Generator) -> None:
    """Give the zone any other allowed set of days. This also adds and drops visits."""
    days = days_of(plan, zone)
    chosen = options.sets[similar_days(options, zone, set_number(options, days), rng)]
    for day in range(plan.shape[1]):
        if not chosen >> day & 1:
            drop_day(plan, zone, day)
        elif not days >> day & 1:
            _retime(options, plan, zone, day, False, rng)


@inlined
def _add_or_drop(options: Choices, plan: Records, zone: int, day: int, rng: Generator) -> None:
    """Add a window to the day, or drop one. Those that a new one overlaps give way to it."""
    count = window_count(plan, zone, day)
    if count > 1 and (count == options.per_day[zone] or below(rng, 2)):
        give(options, plan, zone, day, below(rng, count), BLANK)
    elif count < options.per_day[zone]:
        index = below(rng, options.counts[zone, day])
        give(options, plan, zone, day, count, middle(options.windows, zone, day, index))
        new = plan[zone, day, count]
        for number in range(count):
            old = plan[zone, day, number]
            if old.start < new.end and new.start < old.end:
                edge = new.start if old.start < new.start else new.end + old.end - old.start
                give(options, plan, zone, day, number, edge - (old.end - old.start) / 2)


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
                for number in range(plan.shape[2]):
                    window, previous = plan[zone, day, number], options.previous[zone, day, number]
                    window.start, window.end = previous.start, previous.end
            excess -= 1
            if zone != options.moved[1] and zone != options.moved[2]:
                options.moved[0] += 1
                options.moved[options.moved[0]] = zone
