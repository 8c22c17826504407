"""What the summaries say that an insertion costs, against timing the whole tour by brute force."""

import math
from dataclasses import replace
from itertools import pairwise, product

import numpy as np
import pytest

from planner.model.by_hour import EVEN
from planner.model.fleet import Features
from planner.solvers.routing.limits import Pricer
from planner.solvers.routing.parameters import ALNS
from planner.solvers.routing.solve import solve
from tests.solvers.routing.fleets import rich_day, shortest


def without(day, *, clocks=False, spans=False):
    """Late goods go in any case: a trip that is split keeps the time when the whole was ready."""
    vans, needs, features = (
        day.vehicles,
        replace(day.needs, ready=0 * day.needs.ready),
        day.features,
    )
    if clocks:
        vans = [replace(van, rest=None) for van in vans]
        needs = replace(needs, gaps=0 * needs.gaps)
        features = Features(EVEN, 0.0, features.capacities, features.skills)
    if spans:
        vans = [replace(van, minute_cost=0.0, max_duration=math.inf) for van in vans]
    return replace(day, vehicles=tuple(vans), given_needs=needs, features=features)


def cost_of(day, van, tour, reloads):
    if not tour:
        return 0.0
    cuts = [at for at, place in enumerate(tour) if at == 0 or place in reloads]
    trips, home = [list(tour[a:b]) for a, b in pairwise([*cuts, len(tour)])], day.home(van)
    if any(day.needs.skills[place] & ~van.skills for place in tour) or any(
        day.size[trip].sum() > van.capacity
        or day.needs.more_sizes[trip].sum() > van.more_capacity[0]
        for trip in trips
    ):
        return math.inf
    minutes = shortest(day, van, trips)
    driven = sum(day.distance[(home, *trip), (*trip, home)].sum() for trip in trips)
    return driven + van.fixed_cost + van.minute_cost * minutes if minutes < math.inf else math.inf


def cheapest_by_brute_force(day, routes, place):
    least = math.inf
    for van, tour, plan in zip(day.vehicles, routes.tours, routes.itineraries, strict=True):
        now = cost_of(day, van, tour, plan.reloads)
        ways = list(product(range(1 + (van.reload is not None)), repeat=2))
        for at, (before, behind) in product(range(len(tour) + 1), ways):
            following = set(tour[at : at + 1])
            reloads = set(plan.reloads) - following
            reloads |= ({place} if before else set()) | (following if behind else set())
            least = min(least, cost_of(day, van, (*tour[:at], place, *tour[at:]), reloads) - now)
    return least


def priced_days(days, **lacking):
    """Each day with the routes of a rough search, less one customer, and what that one costs."""
    for seed in range(days):
        day = without(rich_day(seed, ALNS.doubtful_day + 4, 3), **lacking)
        routes = solve(day, seed=seed, rounds=5)
        served = [place for tour in routes.tours for place in tour]
        pricer = Pricer(day)
        for place in [*routes.unserved[:2], *served[:: len(served) // 3 + 1]]:
            tours = tuple(tuple(p for p in tour if p != place) for tour in routes.tours)
            if any(place in plan.reloads for plan in routes.itineraries):
                continue
            rest = replace(routes, tours=tours)
            [found] = pricer.costs(pricer.day, rest, np.array([place]))
            yield found, cheapest_by_brute_force(day, rest, place)


@pytest.mark.parametrize(("lacking", "days"), [("clocks", 25), ("spans", 12)])
def test_the_cheapest_insertion_is_exact(lacking, days):
    """Only paid or limited hours together with a break, rush hours or gaps need an estimate."""
    found, true = np.array(list(priced_days(days, **{lacking: True}))).T
    assert found == pytest.approx(true, abs=1e-4)
    assert min(np.isinf(true).sum(), np.isfinite(true).sum()) > 10
