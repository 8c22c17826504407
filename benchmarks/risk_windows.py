"""`--risk robust-window` against routing first, on instances generated as in Hoogeboom et al.

Windows are 30 minutes wide. "Outside" is the simulated minutes outside the windows, summed over
the customers, under the true law. "Wrong law" plans for one with the same means and bounds.
`stochastic-window` trains on 1,000 samples, so that their noise does not hide the law's effect.
"""

import sys
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from pathlib import Path

import joblib
import numpy as np

from benchmarks.common import parser, print_table
from benchmarks.risk_cases import GAMMAS, MAPS, MODES, window_case
from planner.model.control import Deadline
from planner.risk.criterion import Criterion
from planner.risk.day import Day, Tours, prepare
from planner.risk.scores import Score, score, simulate
from planner.risk.search.loop import search
from planner.risk.traffic import Traffic
from planner.routing.checker import legs
from planner.routing.solve import solve
from planner.runs.risk.routing import CHEAPEST_SHARE

WIDTH = 30.0
FAMILIES = {"triangular": list(MODES), "gamma": list(GAMMAS)}
HEADER = (
    *("Legs", "Customers", "Index, routing first", "Index, robust", "Mean reduction", "Cost ratio"),
    *("Outside: routing first", "robust", "centred", "stochastic", "stochastic, wrong law"),
)


def outside(result: Score) -> float:
    return result.promised.minutes_outside[result.place > 0].sum()


def outside_centred(day: Day, traffic: Traffic, tours: Tours) -> float:
    """The same routes, with each window centred on the mean arrival as far as the hours allow."""
    arcs = sorted(arc for tour in tours for arc in legs(tour))
    samples = dict(zip(arcs, traffic.held_out(*np.array(arcs).T), strict=True))
    total = 0.0
    for vehicle, tour in enumerate(tours):
        for place, (_, start) in zip(tour, simulate(day, samples, vehicle, tour), strict=False):
            stop = day.measure.stops[place]
            opens = np.clip(start.mean() - WIDTH / 2, stop["earliest"], stop["latest"] - WIDTH)
            total += np.maximum(np.maximum(opens - start, start - opens - WIDTH), 0).mean()
    return total


def run(
    data: Path, layout: str, laws: str, customers: int, seconds: float, seed: int, jobs: int
) -> list[float]:
    """A small day's cheapest routes are solved apart from the time, as the paper's are optimal."""
    case, large = window_case(data, layout, laws, customers, seed), customers > 25
    limit = Deadline(seconds)
    if large:
        cheapest = solve(case.problem, seed=seed, deadline=limit.share(CHEAPEST_SHARE), jobs=jobs)
    else:
        cheapest = solve(case.problem, seed=seed, rounds=50 * customers**2)
        limit = Deadline(seconds)
    assert not cheapest.unserved
    budget = 1.05 * cheapest.distance

    def plan(name: str, assumed: Traffic, limit: Deadline) -> tuple[Day, list[Score]]:
        day = prepare(case.problem, cheapest, assumed, Criterion(name, width=WIDTH))
        found = search(day, cheapest.tours, budget, seed=seed, jobs=jobs, deadline=limit)
        return day, score(day, case.traffic, [cheapest.tours, found.least_risk.tours])

    day, (first, robust) = plan("robust-window", case.traffic, limit)
    assert robust.distance <= budget + 1e-6
    if large:
        print(f"{layout}, {customers} customers: {limit.elapsed:.1f} s", file=sys.stderr)
    before, after = first.risk.sum(), robust.risk.sum()
    figures = [before, after, 1 - after / before if before else 0.0]
    figures += [robust.distance / cheapest.distance, outside(first), outside(robust)]
    figures.append(outside_centred(day, case.traffic, robust.tours))
    for assumed in () if large else (case.traffic, case.other):
        sampled = replace(assumed, training_count=1000)
        figures.append(outside(plan("stochastic-window", sampled, Deadline(1.5 * seconds))[1][1]))
    return figures


def row(legs: str, customers: object, table: Sequence[Sequence[float]]) -> list[object]:
    before, after, reduction, ratio, *minutes = np.mean(table, axis=0)
    cells = [legs, customers, f"{before:.1f}", f"{after:.1f}", f"{reduction:.1%}", f"{ratio:.4f}"]
    cells += [f"{each:.2f}" for each in minutes]
    return cells + [""] * (len(HEADER) - len(cells))


def main() -> None:
    flags = parser(__doc__)
    flags.add_argument("--seconds", type=float, default=0.5, help="each small search, on one core")
    flags.add_argument("--large-seconds", type=float, help="100 customers: 30, or 3 with --quick")
    flags.add_argument("--jobs", type=int, default=joblib.cpu_count())
    args = flags.parse_args()
    sizes, layouts = ((10,), ("R1",)) if args.quick else ((10, 15, 20, 25), MAPS)

    def rows() -> Iterator[list[object]]:
        run(args.data, "R1", "T1", 5, 0.05, args.seed, 1)  # Compile once, for all processes.
        with joblib.Parallel(args.jobs) as parallel:
            for family, sets in FAMILIES.items():
                everything = []
                for size in sizes:
                    table = parallel(
                        joblib.delayed(run)(args.data, *case, size, args.seconds, args.seed, 1)
                        for case in product(layouts, sets)
                    )
                    everything += table
                    yield row(family, size, table)
                yield row(f"**{family}**", f"all {len(everything)} instances", everything)
        seconds = args.large_seconds or (3 if args.quick else 30)
        for layout, laws in ("R1", "T2"), ("RC2", "G2"):
            figures = run(args.data, layout, laws, 100, seconds, args.seed, args.jobs)
            yield row(f"{laws} on {layout}, {seconds:g} s", 100, [figures])

    print_table(HEADER, rows(), args.seed)


if __name__ == "__main__":
    main()
