"""Save the promises of the window criteria, so that `update` can go on from them."""

import numpy as np

from planner.io.trips.live_state import live_json
from planner.jobs.day.summary import route_rows
from planner.model.promise import Policy, PromisedTrip, Windows
from planner.model.routes import Routes
from planner.model.trip import Legs, Trip
from planner.model.workday import Workday
from planner.solvers.risk.criterion import ROBUST_WINDOW, Criterion


def live_file(
    day: Workday,
    criterion: Criterion,
    routes: Routes,
    windows: dict[int, tuple[float, float]],
    legs: Legs,
) -> str:
    """Make live.json from `windows` by place, and `legs` by row of routes.csv.

    An updated window keeps the width of the first, and like it is not rounded.
    """
    problem, promised = day.problem, []
    service_sd = np.zeros_like(problem.service) if day.service_sd is None else day.service_sd
    names, visits = route_rows(problem, routes)
    for name in dict.fromkeys(names):
        last = max(row for row, v in enumerate(visits) if names[row] == name and v.kind == "order")
        rows = slice(names.index(name) + 1, last + 1)
        places = np.array([visit.place * (visit.kind == "order") for visit in visits[rows]])
        first = Windows(*np.array([windows[at] if at else (0.0, 0.0) for at in places]).T)
        earliest, latest = np.array([visit.window for visit in visits[rows]]).T
        trip = Trip(
            name,
            tuple(day.order_ids[place] for place in places),
            visits[rows.start - 1].start,
            legs.part(rows),
            np.array([visit.end - visit.start for visit in visits[rows]]),
            service_sd[places],
            earliest,
            np.where(places, latest, np.inf),
            first.width,
            problem.features.by_hour,
        )
        promised.append(PromisedTrip(trip, first))
    policy = Policy("robust" if criterion.kind == ROBUST_WINDOW else "fixed", round=0.0)
    return live_json(policy, promised)
