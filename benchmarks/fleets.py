"""Rich instances against PyVRP. `--set more-fleets` has costs, prizes and backhauls."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pyvrp
import vrplib
from pyvrp.stop import MaxRuntime

from benchmarks.common import parser, print_table
from planner.io.orders.instance import read_instance
from planner.model.control import Deadline
from planner.solvers.routing.checker import check
from planner.solvers.routing.solve import solve

_EXACT = "none", 1000
_UNITS = {
    "MTVRPTWR": ("dimacs", 10),
    "PCVRPTW": ("dimacs", 10),
    "VRPB": ("nearest", 1),
    "HFVRP": ("none", 1),
}
"""Each kind has its rounding, and the factor from our costs to those of its solution files."""


def ours(path: Path, seconds: float, seed: int) -> float:
    """In the units of the best known cost. Infinite unless all are served, and checked."""
    rounding, scale = _UNITS.get(path.name.split("-")[0], _EXACT)
    problem, _, price = read_instance(path, rounding)
    solve(problem, rounds=1)
    routes = solve(problem, seed=seed, deadline=Deadline(seconds))
    cost = routes.cost + problem.needs.penalty[list(routes.unserved)].sum()
    return np.inf if np.isnan(cost) or check(problem, routes) else cost * price * scale


def peer(path: Path, seconds: float, seed: int, **penalties: float) -> float:
    kind = path.name.split("-")[0]
    rounding = {"dimacs": "dimacs", "nearest": "round", "none": "exact"}[
        _UNITS.get(kind, _EXACT)[0]
    ]
    data = pyvrp.read(path, round_func=rounding)
    # As read, its forbidden arcs are so long that it does not return on two of the files.
    data = data.replace(
        distance_matrices=[np.minimum(m, 10**7) for m in data.distance_matrices()],
        duration_matrices=[np.minimum(m, 10**7) for m in data.duration_matrices()],
    )
    params = pyvrp.SolveParams(penalty=pyvrp.PenaltyParams(**penalties))
    cost = pyvrp.solve(data, MaxRuntime(seconds), seed, False, False, params).cost()
    return cost / 100_000 if kind == "HFVRP" else cost


def main() -> None:
    flags = parser(__doc__)
    flags.add_argument("--seconds", type=float, default=10)
    flags.add_argument("--set", default="fleets", choices=["fleets", "more-fleets"])
    args = flags.parse_args()
    seconds = 0.5 if args.quick else args.seconds

    def rows() -> Iterator[list[object]]:
        gaps = []
        for path in sorted((args.data / args.set).glob("*.vrp")):
            costs = [ours(path, seconds, args.seed), peer(path, seconds, args.seed)]
            tuned = {"max_penalty": 1000} if args.set == "fleets" else {}
            costs.append(peer(path, seconds, args.seed, solutions_between_updates=50, **tuned))
            gaps.append(
                np.array(costs) / vrplib.read_solution(path.with_suffix(".sol"))["cost"] - 1
            )
            yield [path.stem, *(f"{gap:.2%}" for gap in gaps[-1])]
        yield ["Mean", *(f"{gap:.2%}" for gap in np.mean(gaps, axis=0))]

    print_table(["Instance", "Our gap", "PyVRP, defaults", "PyVRP, tuned"], rows(), args.seed)


if __name__ == "__main__":
    main()
