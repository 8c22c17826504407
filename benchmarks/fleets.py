"""The nine instances with several depots, allowed customers or reloads, against PyVRP."""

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


def ours(path: Path, seconds: float, seed: int) -> float:
    """In the units of the best known cost. Infinite unless all are served, and checked."""
    cut = path.name.startswith("MT")
    problem = read_instance(path, "dimacs" if cut else None).problem
    solve(problem, rounds=1)
    routes = solve(problem, seed=seed, deadline=Deadline(seconds))
    sound = not (routes.unserved or check(problem, routes))
    return routes.distance * (10 if cut else 1000) if sound else np.inf


def peer(path: Path, seconds: float, seed: int, **penalties: float) -> float:
    data = pyvrp.read(path, round_func="dimacs" if path.name.startswith("MT") else "exact")
    # As read, its forbidden arcs are so long that it does not return on two of the files.
    data = data.replace(
        distance_matrices=[np.minimum(m, 10**7) for m in data.distance_matrices()],
        duration_matrices=[np.minimum(m, 10**7) for m in data.duration_matrices()],
    )
    params = pyvrp.SolveParams(penalty=pyvrp.PenaltyParams(**penalties))
    return pyvrp.solve(data, MaxRuntime(seconds), seed, False, False, params).cost()


def main() -> None:
    flags = parser(__doc__)
    flags.add_argument("--seconds", type=float, default=10)
    args = flags.parse_args()
    seconds = 0.5 if args.quick else args.seconds

    def rows() -> Iterator[list[object]]:
        gaps = []
        for path in sorted((args.data / "fleets").glob("*.vrp")):
            costs = [ours(path, seconds, args.seed), peer(path, seconds, args.seed)]
            costs.append(
                peer(path, seconds, args.seed, max_penalty=1000, solutions_between_updates=50)
            )
            gaps.append(
                np.array(costs) / vrplib.read_solution(path.with_suffix(".sol"))["cost"] - 1
            )
            yield [path.stem, *(f"{gap:.2%}" for gap in gaps[-1])]
        yield ["Mean", *(f"{gap:.2%}" for gap in np.mean(gaps, axis=0))]

    print_table(["Instance", "Our gap", "PyVRP, defaults", "PyVRP, tuned"], rows(), args.seed)


if __name__ == "__main__":
    main()
