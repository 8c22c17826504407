"""A round of the risk search ruins the tours with the router's own operators."""

import math

from planner.solvers.engine.compiled import inlined, inner
from planner.solvers.engine.draws import below, uniform
from planner.solvers.risk.parameters import SEARCH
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


@inlined
def remove(day: DayData, work: Workspace) -> None:
    tours, rng = work.trial, work.rng
    count = min(1 + below(rng, int(2 * SEARCH.removed)), day.customers - tours.bank[0])
    if count and uniform(rng) < SEARCH.string_chance:
        remove_strings(day, tours, rng, work.keys, SEARCH.removed)
    elif count and uniform(rng) < 0.95:
        remove_related(day, tours, rng, work.keys, count)
    else:
        remove_random(day, tours, rng, count)


@inner
def reconnect(day: DayData, work: Workspace) -> None:
    """Make a change that insertions seldom reach: 2-opt, 2-opt*, a split or a change of vehicle."""
    tours, rng, keys = work.trial, work.rng, work.keys
    one, cut = random_visit(day, tours, rng)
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
