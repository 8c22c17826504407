"""Even out the drivers' hours, for at most a given share more cost.

Each tour is charged for the square of its minutes beyond a short shift's. So work flows from long
tours to short ones, and waiting or a detour never helps. The charge rises while the cost allows.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from planner.model.arrays import Floats
from planner.model.control import Deadline
from planner.model.routes import Routes, RoutingProblem
from planner.model.travel import NO_ROAD
from planner.solvers.routing.checker import costed, timetables
from planner.solvers.routing.parameters import ALNS
from planner.solvers.routing.solve import solve


def shifts(problem: RoutingProblem, routes: Routes) -> Floats:
    """Give the minutes from departure to return, of each vehicle that drives."""
    return np.array([t.back - t.departure for t in timetables(problem, routes) if t.visits])


def balance(
    problem: RoutingProblem,
    cheapest: Routes,
    share: float,
    finish: Callable[[Routes], Routes],
    *,
    seed: int = 0,
    deadline: Deadline | None = None,
) -> Routes:
    """The same vehicles serve the same orders. `finish` sets departures as `cheapest` has them."""
    deadline, hours = deadline or Deadline(), shifts(problem, cheapest)
    if len(hours) < 2 or not np.ptp(hours):
        return cheapest
    used = [number for number, tour in enumerate(cheapest.tours) if tour]
    fixed = _without_choices(problem, cheapest, used)
    best, most = cheapest, cheapest.cost * (1 + share)
    evenness, step = share * cheapest.cost / (len(hours) * hours.var()), ALNS.balance_step
    rounds = ALNS.balance_rounds * max(problem.customers, 100)
    for left in range(ALNS.balance_tries, 0, -1):
        if deadline.passed:
            break
        start = replace(
            best,
            tours=tuple(best.tours[number] for number in used),
            itineraries=tuple(best.itineraries[number] for number in used),
        )
        found = solve(
            replace(fixed, evenness=(evenness, (hours.min() + hours.mean()) / 2)),
            seed=seed + left, rounds=rounds, start=start, deadline=deadline.share(1 / left),
        )  # fmt: skip
        tours, plans = list(best.tours), list(best.itineraries)
        for number, tour, plan in zip(used, found.tours, found.itineraries, strict=True):
            tours[number], plans[number] = tour, plan
        found = replace(found, tours=tuple(tours), itineraries=tuple(plans))
        found = finish(costed(problem, found))
        fits = found.cost <= most and set(found.unserved) == set(cheapest.unserved)
        if fits and np.ptp(own := shifts(problem, found)) < np.ptp(hours):
            best, hours = found, own
        step = step if fits else step**0.5
        evenness *= step if fits else step**-2
    return best


def _without_choices(problem: RoutingProblem, routes: Routes, used: list[int]) -> RoutingProblem:
    """Hours get at least a token price, since only then does the router keep track of them."""
    penalty = np.full(problem.customers + 1, NO_ROAD / 100)
    penalty[list(routes.unserved)] = 0
    needs = replace(problem.needs, penalty=penalty, priority=0 * problem.needs.priority)
    vans = (problem.vehicles[number] for number in used)
    paid = tuple(replace(van, minute_cost=max(van.minute_cost, 1e-9)) for van in vans)
    return replace(problem, vehicles=paid, penalty=NO_ROAD / 100, given_needs=needs)
