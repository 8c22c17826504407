"""A descent applies 2-opt* and relocate until neither helps."""

from planner.solvers.engine.compiled import inlined, inner
from planner.solvers.routing.data import DayData, Workspace, to_bank
from planner.solvers.routing.insertion import Style, in_tour, insert_greedy, worth
from planner.solvers.routing.legs import leg, leg_into
from planner.solvers.routing.neighbours import is_large, mark_near, note_all_vehicles, note_vehicles
from planner.solvers.routing.tours import (
    copy_all,
    copy_touched,
    cut,
    refresh,
    settle,
    swap_tails,
    total_cost,
)

_GAIN = 1e-7


@inner
def polish(day: DayData, work: Workspace, passes: int) -> None:
    """Improve `work.best`, and go on from it. Moves are made on `work.trial`, and then judged."""
    if not passes or work.stop[0]:
        return
    copy_all(day, work.best, work.trial)
    note_all_vehicles(day, work.trial)
    for _ in range(passes):
        improved = False
        for vehicle in range(day.vehicles):
            for position in range(day.customers + 1):
                if position <= work.trial.tours[vehicle].length and not work.stop[0]:
                    improved |= _relocate(day, work, vehicle, position)
                if position > work.trial.tours[vehicle].length or work.stop[0]:
                    break
                improved |= _exchange_tails(day, work, vehicle, position)
        if not improved:
            break
    copy_all(day, work.best, work.current)


@inlined
def _relocate(day: DayData, work: Workspace, vehicle: int, position: int) -> bool:
    """Give one customer the cheapest position anywhere, and any room made to the unserved.

    Position 0 is the depot, so there only the room that the tour already has is offered.
    """
    trial, bank = work.trial, work.trial.bank
    unserved = bank[0]
    cut(trial, vehicle, max(position, 1), min(position, 1))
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
        insert_greedy(day, trial, work.rng, Style(0.0, False, day.customers, True), work.stop)
    for index in range(tried + 1, banked + 1):
        to_bank(trial, bank[index])
    return _keep_if_better(day, work)


@inlined
def _fits(day: DayData, work: Workspace, customer: int, vehicle: int) -> bool:
    return in_tour(day, work.trial, customer, vehicle, worth(day, customer), work.rng).vehicle >= 0


@inlined
def _exchange_tails(day: DayData, work: Workspace, vehicle: int, after: int) -> bool:
    trial = work.trial
    mine, my_tail = trial.visits[vehicle, after], trial.visits[vehicle, after + 1]
    # A large day tries only the tours near this visit, or for the depot those near the next.
    centre = mine.place if after else my_tail.place
    if is_large(day):
        if not trial.tours[vehicle].length:
            return False
        mark_near(day, trial, centre)
    for other in range(0 if is_large(day) else vehicle + 1, day.vehicles):
        if is_large(day) and (other == vehicle or trial.tours[other].near != centre):
            continue
        for other_after in range(trial.tours[other].length + 1):
            theirs, their_tail = (
                trial.visits[other, other_after],
                trial.visits[other, other_after + 1],
            )
            if theirs.depart > my_tail.latest:
                break
            if mine.depart > their_tail.latest:
                continue
            one = leg(day, mine.place, their_tail.place)
            two = leg_into(day, theirs.place, my_tail.place)
            if (
                one.distance + two.distance < mine.leg + theirs.leg - _GAIN
                and mine.depart + one.minutes <= their_tail.latest
                and theirs.depart + two.minutes <= my_tail.latest
            ):
                swap_tails(trial, vehicle, after, other, other_after)
                refresh(day, trial)
                if _keep_if_better(day, work):
                    return True
    return False


@inner
def _keep_if_better(day: DayData, work: Workspace) -> bool:
    settle(day, work.trial)
    better = total_cost(day, work.trial) < total_cost(day, work.best) - _GAIN
    if better:
        note_vehicles(day, work.trial)
        copy_touched(day, work.trial, work.best)
    else:
        copy_touched(day, work.best, work.trial)
    return better
