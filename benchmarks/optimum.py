"""The schedule search against the proven optimum of the very same sample.

Each class B case is solved with 1 to 5 scenarios. The search's cost is that of the routes which
its own router finds. The penalty for an unserved order dwarfs distance, so the gap in distance
is given too, wherever both leave as many orders unserved.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import fmean

import joblib

from benchmarks.common import parser, print_table
from planner.jobs.week.problem.case import load_case
from planner.model.control import Deadline
from planner.solvers.engine.parallel.workers import Workers
from planner.solvers.schedule import saa
from planner.solvers.schedule.exact.sample import solve_sample
from planner.solvers.schedule.exact.solve import own_sample

HEADER = (
    *("Case", "Scenarios", "Optimum", "Unserved", "Exact, s"),
    *("Search", "Search, s", "Gap", "Gap in distance"),
)


@dataclass(frozen=True)
class Result:
    row: tuple[object, ...]
    gap: float | None
    distance_gap: float | None


def compare(path: Path, weeks: int, seed: int, seconds: float) -> Result:
    case = load_case(path)
    problem = case.problem
    # Each case has its own seed: with a common one, all would be busy or quiet together.
    seed += 1000 * int(path.stem[1:]) + 100 * weeks
    limit = Deadline(seconds)
    best = solve_sample(problem, own_sample(problem, weeks, seed, 0), limit)
    exact_seconds, watch = limit.elapsed, Deadline()
    settings = replace(
        case.settings, scenarios=weeks, replications=1, final_scenarios=2, final_rounds=1
    )
    outcome = saa.solve(problem, settings, seed=seed, workers=Workers(1), deadline=Deadline())
    cost = outcome.replications[0].own_cost
    if cost < best.bound - 1e-6 * max(1.0, abs(best.bound)) ** 0.5:
        raise AssertionError(f"{path.stem}, {weeks}: the search's {cost} is below {best.bound}")
    gap = distance_gap = None
    if best.unserved is not None and exact_seconds <= seconds:
        excess, penalty = max(0.0, cost - best.bound), problem.costs.unserved
        gap = excess / best.bound
        if excess < penalty / weeks / 2:
            distance_gap = excess / (best.bound - penalty * best.unserved)
    row = (
        *(path.stem, weeks, f"{'' if best.proved else '≥ '}{best.bound:,.1f}"),
        *("" if best.unserved is None else f"{best.unserved:.2f}", f"{exact_seconds:.2f}"),
        *(f"{cost:,.1f}", f"{watch.elapsed:.1f}", _percent(gap), _percent(distance_gap)),
    )
    return Result(row, gap, distance_gap)


def _percent(share: float | None) -> str:
    return "" if share is None else f"{share:.3%}"


def main() -> None:
    flags = parser(__doc__)
    flags.add_argument("--seconds", type=float, default=60, help="the limit of each exact solve")
    flags.add_argument("--jobs", type=int, default=2, help="cases at a time, each on one core")
    options = flags.parse_args()
    paths = sorted((options.cases / "grid").glob("b*.yaml"))
    if not paths:
        flags.error(f"there are no class B cases in {options.cases / 'grid'}")
    cases = [(path, weeks) for path in paths for weeks in range(1, 6)]
    compare(paths[0], 2, options.seed, 1.0)  # Compile before the processes start.
    run = joblib.Parallel(options.jobs, return_as="generator", batch_size=1)
    results: list[Result] = []

    def rows() -> Iterator[tuple[object, ...]]:
        chosen = cases[1:20:5] if options.quick else cases
        for result in run(
            joblib.delayed(compare)(*c, options.seed, options.seconds) for c in chosen
        ):
            results.append(result)
            yield result.row

    print_table(HEADER, rows(), options.seed)
    gaps = [result.gap for result in results if result.gap is not None]
    alike = [result.distance_gap for result in results if result.distance_gap is not None]
    print(f"\nProved within {options.seconds:g} s: {len(gaps)} of {len(results)}.")
    if gaps and alike:
        print(f"Mean gap of the search: {fmean(gaps):.4%}; the largest is {max(gaps):.3%}.")
        print(f"It is optimal in {sum(gap < 1e-9 for gap in gaps)}.")
        print(f"Mean gap in distance, over {len(alike)} with as many unserved: {fmean(alike):.4%}.")


if __name__ == "__main__":
    main()
