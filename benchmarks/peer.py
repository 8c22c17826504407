"""PyVRP on one of our routing problems, with its routes costed by our plain checker."""

import time

import numpy as np
import pyvrp

from planner.model.routes import Routes, RoutingProblem
from planner.solvers.routing.checker import check


def solve_with_pyvrp(
    problem: RoutingProblem,
    stop: object,
    seed: int,
    scale: int,
    optional: bool = False,
    **penalties: float,
) -> tuple[float, float]:
    """The cost and the seconds taken. PyVRP counts in integers, so all is multiplied by `scale`."""

    def whole(values: object, rounding=np.ceil) -> np.ndarray:
        # Against the vehicle where it matters, so that its routes are feasible unrounded too.
        return rounding(np.round(np.asarray(values) * scale, 6)).astype(np.int64)

    van, places = problem.vehicles[0], range(problem.customers + 1)
    earliest, latest = whole(problem.earliest), whole(problem.latest, np.floor)
    service, size = whole(problem.service), whole(problem.size)
    opens, closes = int(whole(van.opens)), int(whole(van.closes, np.floor))
    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in places],
        clients=[
            pyvrp.Client(
                place,
                delivery=[size[place]],
                service_duration=service[place],
                tw_early=earliest[place],
                tw_late=latest[place],
                prize=int(problem.penalty * scale) * optional,
                required=not optional,
            )
            for place in places[1:]
        ],
        depots=[pyvrp.Depot(0)],
        vehicle_types=[
            pyvrp.VehicleType(
                len(problem.vehicles), [int(van.capacity * scale)], tw_early=opens, tw_late=closes
            )
        ],
        distance_matrices=[whole(problem.distance, np.round)],
        duration_matrices=[whole(problem.minutes)],
    )
    start = time.perf_counter()
    params = pyvrp.SolveParams(penalty=pyvrp.PenaltyParams(**penalties))
    best = pyvrp.solve(data, stop, seed, collect_stats=False, display=False, params=params).best
    seconds = time.perf_counter() - start
    tours = [tuple(a.idx + 1 for a in route if a.is_client()) for route in best.routes()]
    tours += [()] * (len(problem.vehicles) - len(tours))
    unserved = tuple(sorted(set(places[1:]).difference(*tours)))
    distance = sum(problem.distance[(0, *tour), (*tour, 0)].sum() for tour in tours if tour)
    feasible = not check(problem, Routes(tuple(tours), unserved, distance))
    return distance + problem.penalty * len(unserved) if feasible else np.inf, seconds
