"""A round of the risk search ruins the tours with the router's own operators."""

import math

from planner.solvers.engine.compiled import inlined, inner
from planner.solvers.engine.draws import below, uniform
from planner.solvers.risk.parameters import SEARCH
from planner.solvers.risk.search.plan import Plan
from planner.solvers.routing.data import DayData, Workspace
from planner.solvers.routing.removal import (
    nearest_tour,
    random_visit,
    rank_tours,
    remove_random,
    remove_related,
    remove_strings,
)
from planner.solvers.routing.tours import reverse, swap_tails


@inner
def some_visit(day: DayData, work: Workspace, plan: Plan) -> tuple[int, int]:
    """Draw the visit that a round centres on. Often it is the riskiest of several."""
    tries = SEARCH.risky_tries if uniform(work.rng) < SEARCH.risky_chance else 1
    chosen, most = (0, 0), -1.0
    for _ in range(tries):
        vehicle, position = random_visit(day, work.trial, work.rng)
        halts, back = plan.halts[vehicle], plan.routes[vehicle].halts - 1
        risk = halts[plan.spans[vehicle, position].last].risk + halts[back].risk / 4
        if risk > most:
            chosen, most = (vehicle, position), risk
    return chosen


@inlined
def remove(day: DayData, work: Workspace, seed: int) -> None:
    tours, rng = work.trial, work.rng
    count = min(1 + below(rng, int(2 * SEARCH.removed)), day.customers - tours.bank[0])
    if count and uniform(rng) < SEARCH.string_chance:
        remove_strings(day, tours, seed, rng, work.keys, SEARCH.removed)
    elif count and uniform(rng) < 0.95:
        remove_related(day, tours, seed, work.keys, count)
    else:
        remove_random(day, tours, rng, count)


@inner
def reconnect(day: DayData, work: Workspace, one: int, cut: int) -> None:
    """Make a change that insertions seldom reach: 2-opt, 2-opt*, a split or a change of vehicle."""
    tours, rng, keys = work.trial, work.rng, work.keys
    length, other, other_cut = tours.tours[one].length + 0, below(rng, day.vehicles), 0
    choice = uniform(rng)
    if choice < 0.65:
        rank_tours(day, tours, keys, tours.visits[one, cut].place + 0)
        for _ in range(below(rng, 3)):
            keys[nearest_tour(keys, day.vehicles)] = math.inf
        other = nearest_tour(keys, day.vehicles)
        other_cut = int(keys[day.vehicles + other]) - 1
        if other == one or keys[other] == math.inf:
            other, other_cut = one, below(rng, length)
    elif choice < 0.8:
        other, cut, other_cut = one, 0, length - 1
    elif choice < 0.87:
        cut = 0
    if one == other:
        reverse(tours, one, min(cut, other_cut + 1) + 1, max(cut, other_cut + 1))
    elif uniform(rng) < 0.3:  # The two heads are joined, and so are the two tails.
        other_length = tours.tours[other].length + 0
        reverse(tours, other, 1, other_length)
        swap_tails(tours, one, cut, other, max(other_length - other_cut - 1, 0))
        reverse(tours, other, 1, tours.tours[other].length + 0)
    else:
        swap_tails(tours, one, cut, other, other_cut)
