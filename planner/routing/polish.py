"""A descent: 2-opt* and relocate, until neither helps."""

from planner.compiled import inlined, inner
from planner.routing.data import DayData, Workspace, to_bank
from planner.routing.insertion import Style, best_position, insert_greedy
from planner.routing.tours import copy_all, copy_touched, cut, refresh, swap_tails, total_cost

_GAIN = 1e-7


@inlined
def polish(day: DayData, work: Workspace) -> None:
    """Improve `work.best`. Each move is made on `work.trial`, and kept only if it holds."""
    copy_all(day.vehicles, work.best, work.trial)
    while polish_once(day, work):
        pass


@inner
def polish_once(day: DayData, work: Workspace) -> bool:
    """One pass over every visit, which needs `work.trial` to equal `work.best`."""
    improved = False
    for vehicle in range(day.vehicles):
        position = 0
        while position <= work.trial.tours[vehicle].length:
            improved |= _relocate(day, work, vehicle, position)
            if position <= work.trial.tours[vehicle].length:
                improved |= _exchange_tails(day, work, vehicle, position)
            position += 1
    return improved


@inlined
def _relocate(day: DayData, work: Workspace, vehicle: int, position: int) -> bool:
    """Give one customer the cheapest position anywhere, and any room made to the unserved.

    Position 0 is the depot, so there only the room that the tour already has is offered.
    """
    trial, bank = work.trial, work.trial.bank
    unserved = bank[0]
    cut(trial, vehicle, position, min(position, 1))
    refresh(day, trial)
    # Whoever does not fit this tour sits out: on a large day, trying them all takes most time.
    banked, tried = bank[0], 0
    for index in range(1, banked + 1):
        who = bank[index]
        if index > unserved or _fits(day, work, who, vehicle):
            tried += 1
            bank[index], bank[tried] = bank[tried], who
    bank[0] = tried
    if tried:
        bank[1], bank[tried] = bank[tried], bank[1]
        insert_greedy(day, trial, work.rng, Style(0.0, False, day.customers))
    for index in range(tried + 1, banked + 1):
        to_bank(trial, bank[index])
    return _keep_if_better(day, work)


@inlined
def _fits(day: DayData, work: Workspace, customer: int, vehicle: int) -> bool:
    return best_position(day, work.trial, customer, vehicle, day.penalty, work.rng, 0.0)[1] >= 0


@inlined
def _exchange_tails(day: DayData, work: Workspace, vehicle: int, after: int) -> bool:
    trial = work.trial
    mine, my_tail = trial.visits[vehicle, after], trial.visits[vehicle, after + 1]
    for other in range(vehicle + 1, day.vehicles):
        for other_after in range(trial.tours[other].length + 1):
            theirs, their_tail = (
                trial.visits[other, other_after],
                trial.visits[other, other_after + 1],
            )
            added = day.distance[mine.place, their_tail.place]
            added += day.distance_in[my_tail.place, theirs.place]
            if (
                added < mine.leg + theirs.leg - _GAIN
                and mine.depart + day.minutes[mine.place, their_tail.place] <= their_tail.latest
                and theirs.depart + day.minutes_in[my_tail.place, theirs.place] <= my_tail.latest
            ):
                swap_tails(trial, vehicle, after, other, other_after)
                refresh(day, trial)
                if _keep_if_better(day, work):
                    return True
    return False


@inner
def _keep_if_better(day: DayData, work: Workspace) -> bool:
    better = total_cost(day, work.trial) < total_cost(day, work.best) - _GAIN
    if better:
        copy_touched(day.vehicles, work.trial, work.best)
    else:
        copy_touched(day.vehicles, work.best, work.trial)
    return better
