"""The promises of the window criteria, as `update` goes on from them."""

import numpy as np

from planner.files.trips.live_state import live_json
from planner.model.promise import Policy, PromisedTrip, Windows
from planner.model.trip import Legs, Trip
from planner.model.workday import Workday
from planner.risk.criterion import ROBUST_WINDOW, Criterion
from planner.risk.scores import Score


def live_file(
    day: Workday, criterion: Criterion, score: Score, windows: Windows, legs: Legs
) -> str:
    """live.json. `windows` and `legs` have an entry for each of the score's stops and returns.

    An updated window keeps the width of the first, and like it is not rounded.
    """
    problem, promised = day.problem, []
    service_sd = np.zeros_like(problem.service) if day.service_sd is None else day.service_sd
    for number in np.unique(score.vehicle):
        rows = np.flatnonzero(score.vehicle == number)
        stops = slice(rows[0], rows[-1])  # The last row is the return.
        vehicle, places = problem.vehicles[number], score.place[stops]
        first = Windows(windows.start[stops], windows.end[stops])
        trip = Trip(
            vehicle.name,
            tuple(day.order_ids[place] for place in places),
            vehicle.opens,
            legs.part(stops),
            problem.service[places],
            service_sd[places],
            problem.earliest[places],
            problem.latest[places],
            first.width,
        )
        promised.append(PromisedTrip(trip, first))
    policy = Policy("robust" if criterion.kind == ROBUST_WINDOW else "fixed", round=0.0)
    return live_json(policy, promised)
