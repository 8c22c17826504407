"""`--risk sri --exact` on the first 25 customers of Solomon's R1, C1 and RC1, with 8 vehicles.

Each instance has one core. The time covers the cheapest routes, the search and branch-and-cut.
Of each SRI, 13.889 is the θ / (1 - γ) that the 25 customers have on any routes.
"""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import joblib

from benchmarks.common import parser, print_table
from benchmarks.risk_cases import SOLOMON, solomon, two_point
from planner.model.control import Deadline
from planner.risk.criterion import Criterion
from planner.risk.day import prepare
from planner.risk.exact.proof import Proof
from planner.risk.exact.solve import prove
from planner.risk.search.loop import search
from planner.routing.solve import solve

HEADER = ("Instance", "Search", "Branch-and-cut", "Bound", "Gap", "Nodes", "Seconds", "Result")


class Result(NamedTuple):
    name: str
    searched: float
    proof: Proof
    seconds: float


def run(data: Path, name: str, seconds: float, seed: int) -> Result:
    problem, deadline = solomon(data, name, 25), Deadline(seconds)
    cheapest = solve(problem, seed=seed, rounds=30_000)
    assert not cheapest.unserved
    budget = 1.05 * cheapest.distance
    day = prepare(problem, cheapest, two_point(problem, name, seed), Criterion("sri"))
    limit = Deadline(min(3, seconds / 4))
    found = search(day, cheapest.tours, budget, seed=seed, jobs=1, deadline=limit).least_risk
    proof = prove(day, budget, found.tours, deadline)
    return Result(name, math.inf if found.infinite else found.risk, proof, deadline.elapsed)


def main() -> None:
    flags = parser(__doc__)
    flags.add_argument("--seconds", type=float, help="for each instance: 120, or 5 with --quick")
    flags.add_argument("--jobs", type=int, default=2, help="instances solved at a time")
    flags.add_argument("--instances", nargs="+", help="such as R101; default: all 29")
    args = flags.parse_args()
    seconds = args.seconds or (5 if args.quick else 120)
    everything = [name for names in SOLOMON.values() for name in names]
    names = args.instances or (["R101", "C102", "RC101"] if args.quick else everything)
    results: list[Result] = []

    def rows() -> Iterator[tuple[object, ...]]:
        run(args.data, "C101", 0.4, args.seed)  # Compile once, for all processes.
        parallel = joblib.Parallel(args.jobs, batch_size=1, return_as="generator_unordered")
        for result in parallel(
            joblib.delayed(run)(args.data, n, seconds, args.seed) for n in names
        ):
            results.append(result)
            name, searched, proof, taken = result
            verdict = "optimal" if proof.optimal else "no finite plan" if proof.gap == 0 else "open"
            risks = (f"{risk:.3f}" for risk in (searched, proof.risk, proof.bound))
            yield name, *risks, f"{proof.gap:.1%}", proof.nodes, f"{taken:.1f}", verdict

    print_table(HEADER, rows(), args.seed)
    gaps = [each.searched / each.proof.risk - 1 for each in results if each.proof.optimal]
    impossible = sum(math.isinf(each.proof.bound) for each in results)
    print(f"\nIn {seconds:g} s each: {len(gaps)} of {len(results)} proved optimal, ", end="")
    print(f"and {impossible} proved to have no finite plan within the budget.")
    if gaps:
        print(
            f"The search had the optimum of {sum(gap < 1e-6 for gap in gaps)} of those. "
            f"Its gap: mean {sum(gaps) / len(gaps):.3%}, worst {max(gaps):.3%}."
        )


if __name__ == "__main__":
    main()
