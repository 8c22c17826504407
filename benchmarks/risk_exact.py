"""`route --risk --exact` on the instances of Zhang et al. and of Hoogeboom et al.

Each instance has one core. The time covers the cheapest routes, the search and the proof. The
budget is 1.05 times the cheapest routes found. A proof on the thinned graph holds for its arcs
alone. "Settled" also counts a proof that no plan within the budget has finite risk.
"""

import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.common import print_table
from benchmarks.parts import each_case, parser_in_parts
from benchmarks.risk_cases import SOLOMON, solomon, two_point
from benchmarks.window_cases import FAMILIES, MAPS, thinned, window_case
from planner.model.control import Deadline
from planner.solvers.risk.criterion import Criterion
from planner.solvers.risk.day import prepare
from planner.solvers.risk.exact.solve import prove
from planner.solvers.risk.search.loop import search
from planner.solvers.routing.solve import solve

PUBLISHED = {
    "sri-25": "22 in 1,800 s",
    "triangular-25-thinned": "18 in 7,200 s",
    "gamma-20-thinned": "18 in 7,200 s",
    "triangular-25": "",
    "gamma-20": "",
    "sri-50": "10 in 1,800 s",
    "triangular-30-thinned": "9 in 7,200 s",
    "gamma-25-thinned": "13 in 7,200 s",
}
HEADER = (
    *("Set", "Instances", "Settled", "Of those, no finite plan", "Median s", "Longest s"),
    *("Search was optimal", "Mean risk", "Published"),
)


def proved(data: Path, kind: str, name: str, seconds: float, seed: int) -> tuple[float, ...]:
    """Whether it is settled, the seconds, the search's risk, the least found, and the bound."""
    family, customers, *thin = kind.split("-")
    if family == "sri":
        problem = solomon(data, name, int(customers))
        traffic, criterion = two_point(problem, name, seed), Criterion("sri")
    else:
        case = window_case(data, *name.split(), int(customers), seed)
        problem, traffic, criterion = case.problem, case.traffic, Criterion("robust-window")
    deadline = Deadline(seconds)
    cheapest = solve(problem, seed=seed, rounds=50 * problem.customers**2, jobs=1)
    assert not cheapest.unserved
    day = prepare(
        thinned(case, cheapest).problem if thin else problem, cheapest, traffic, criterion
    )
    budget = 1.05 * cheapest.distance
    found = search(day, cheapest, budget, seed=seed, jobs=1, effort=0.5).least_risk
    proof = prove(day, budget, found.routes.tours, deadline)
    searched = math.inf if found.infinite else found.risk
    return proof.closed, deadline.elapsed, searched, proof.risk, proof.bound


def main() -> None:
    flags = parser_in_parts(__doc__)
    flags.add_argument("--seconds", type=float, default=300, help="for each instance")
    flags.add_argument(
        "--sets", nargs="+", default=list(PUBLISHED)[:5],
        help="each as sri, triangular or gamma, a count of customers, and thinned or not: "
        + ", ".join(PUBLISHED),
    )  # fmt: skip
    args = flags.parse_args()

    def rows() -> Iterator[tuple[object, ...]]:
        proved(args.data, "gamma-6", "R1 G1", 60, args.seed)  # Compile once, for all processes.
        for kind in args.sets[:3] if args.quick else args.sets:
            laws = FAMILIES.get(kind.split("-")[0], ())
            names = [f"{layout} {law}" for layout in MAPS for law in laws]
            names = names or [name for group in SOLOMON.values() for name in group]
            cases = [(args.data, kind, name, args.seconds, args.seed) for name in names]
            table = np.array(each_case(proved, cases[:1] if args.quick else cases, args))
            _, seconds, searched, risk, _ = table[table[:, 0] > 0].T
            finite = np.isfinite(risk)
            times = [f"{f(seconds):.1f}" if len(risk) else "" for f in (np.median, np.max)]
            optimal = (searched[finite] <= risk[finite] * (1 + 1e-4) + 1e-6).sum()
            mean = f"{risk[finite].mean():.1f}" if finite.any() else ""
            counts = len(table), len(risk), (~finite).sum()
            yield kind, *counts, *times, optimal, mean, PUBLISHED.get(kind, "")

    print_table(HEADER, rows(), args.seed)


if __name__ == "__main__":
    main()
