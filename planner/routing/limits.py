"""The limit that stops an order of a rich day: the one whose lifting would let it in."""

from collections.abc import Callable, Iterator
from copy import deepcopy
from functools import partial

import numpy as np

from planner.model.clock import hhmm
from planner.model.routes import Routes, RoutingProblem
from planner.model.travel import NO_ROAD
from planner.routing.alns import advance
from planner.routing.arrays import day_data, load_tours, workspace_for
from planner.routing.data import DayData

Lift = Callable[[DayData], DayData]
_LONG = 1e7


def binding_limits(problem: RoutingProblem, routes: Routes) -> dict[int, str]:
    if not routes.unserved:
        return {}
    given, idle = day_data(problem), Routes(((),) * len(routes.tours), (), 0.0)
    day, work = given._replace(penalty=NO_ROAD / 4), workspace_for(given)
    limits = list(_limits(problem))
    alone = [lift(day) for _, lift in limits]
    together = [day]
    for _, lift in limits:
        together.append(lift(together[-1]))

    def fits(day: DayData, tours: Routes, place: int) -> bool:
        load_tours(work.trial, day.customers, tours)
        work.trial.bank[:2] = 1, place
        advance(day, work, 0, 0, 0.0, 0.5)
        return not work.best.bank[0]

    def reason(place: int) -> str:
        if fits(day, routes, place):
            if fits(given._replace(rich=given.rich._replace(opening=0.0)), routes, place):
                return "it was left out, though a route has room for it"
            return "serving it costs more than leaving it: raise costs.unserved to serve it"
        possible = fits(day, idle, place)
        for lifted, (words, _) in zip([*alone, *together[1:]], limits * 2, strict=True):
            if fits(lifted, routes if possible else idle, place):
                whose = "no vehicle has room left for it" if possible else "no vehicle can take it"
                return f"{whose}, because of {words(place)}"
        return "no road joins it to a depot"

    return {place: reason(place) for place in routes.unserved}


def _limits(problem: RoutingProblem) -> Iterator[tuple[Callable[[int], str], Lift]]:
    """Those that a user is likeliest to mean come first."""
    needs, features = problem.needs, problem.features

    def skills(place: int) -> str:
        names = (n for bit, n in enumerate(features.skills) if needs.skills[place] >> bit & 1)
        unknown = ["one that is not in the fleet's skills"] * int(
            needs.skills[place] >> len(features.skills) > 0
        )
        return f"the skills that it needs: {', '.join([*names, *unknown])}"

    def capacity(kind: int, place: int) -> str:
        size = needs.more_sizes[place, kind - 1] if kind else problem.size[place]
        return f"the capacity in {features.capacities[kind]}, of which it takes {size:g}"

    yield skills, _setting("stops", skills=0)
    yield partial(capacity, 0), _setting("stops", size=0)
    for kind in range(1, len(features.capacities)):
        yield partial(capacity, kind), _setting("stops", kind - 1, more_sizes=0)
    yield (
        lambda p: f"the time when its goods are ready, {hhmm(needs.ready[p])}",
        _setting("stops", ready=0),
    )
    yield lambda _: "the longest tour, max_duration", _setting("fleet", max_duration=np.inf)
    yield lambda _: "the driver's break", _setting("fleet", break_earliest=-np.inf)
    yield lambda _: "the slower hours of travel.by_hour", _free_flow
    yield lambda _: "the end of the shift", _setting("fleet", closes=_LONG)
    yield lambda _: "the time windows", _setting("stops", earliest=0, latest=_LONG, gap_count=0)


def _setting(table: str, column: int | None = None, **values: float) -> Lift:
    def lift(day: DayData) -> DayData:
        records = deepcopy(getattr(day, table))
        for name, value in values.items():
            records[name][... if column is None else (slice(None), column)] = value
        return day._replace(**{table: records})

    return lift


def _free_flow(day: DayData) -> DayData:
    periods = day.rich.by_hour.copy()
    periods[:, 1] = np.minimum(periods[:, 1], 1)
    return day._replace(rich=day.rich._replace(by_hour=periods))
