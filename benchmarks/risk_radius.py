"""The radius of `--risk sri` with few samples and with many, beside Table 6 of Zhang et al.

As there, the instances are Solomon's R1 and RC1, and the budget is 1.1 times the cheapest routes.
A figure is the expected minutes late on 10,000 other samples, summed over the stops. Its change
from a radius of 0 has a 95% interval over the instances. The work is counted, so figures repeat.
"""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.common import print_table
from benchmarks.parts import each_case, parser_in_parts
from benchmarks.planning import change
from benchmarks.risk_cases import SOLOMON, solomon, two_point
from planner.solvers.risk.criterion import Criterion
from planner.solvers.risk.day import prepare
from planner.solvers.risk.parameters import RISK
from planner.solvers.risk.radius import cross_validate
from planner.solvers.risk.scores import score
from planner.solvers.risk.search.loop import search
from planner.solvers.routing.solve import solve

RADII = sorted({*RISK.radii, 0.05, 4.0})
PUBLISHED = {0.0: 4.78, 0.05: 4.20, 0.1: 4.15, 0.5: 4.96, 1.0: 4.97, "auto": 4.07}
"""For 100 customers and 200 samples."""


def minutes_late(data: Path, name: str, customers: int, samples: int, seed: int) -> list[float]:
    """At each radius, and last at the one that cross-validation picks."""
    problem = solomon(data, name, customers)
    traffic = replace(two_point(problem, name, seed), training_count=samples)
    cheapest = solve(problem, seed=seed, rounds=20 * customers**2, jobs=1)
    budget, plans = 1.1 * cheapest.distance, []
    for radius in RADII:
        day = prepare(problem, cheapest, traffic, Criterion("sri", radius=radius))
        found = search(day, cheapest, budget, seed=seed, jobs=1, effort=0.5)
        plans.append(found.least_risk.routes)
    folds = cross_validate(day, cheapest, budget, seed=seed, jobs=1)
    minutes = [float(each.late_minutes.sum()) for each in score(day, traffic, plans)]
    return [*minutes, minutes[RADII.index(min(folds, key=folds.__getitem__))]]


def main() -> None:
    flags = parser_in_parts(__doc__)
    flags.add_argument("--samples", type=int, nargs="+", default=[10, 30, 200])
    flags.add_argument("--customers", type=int, default=50)
    args = flags.parse_args()
    names, customers = [*SOLOMON["R1"], *SOLOMON["RC1"]], args.customers
    if args.quick:
        names, customers = ["R101", "R105"], 12
    tables = []
    for samples in args.samples:
        cases = [(args.data, name, customers, samples, args.seed) for name in names]
        tables.append(np.array(each_case(minutes_late, cases, args)).T)

    def rows() -> Iterator[list[object]]:
        for row, radius in enumerate([*RADII, "auto"]):
            cells = [f"{t[row].mean():.2f} ({change([(t[0], t[row])])})" for t in tables]
            yield [radius, *cells, PUBLISHED.get(radius, "")]

    print_table(["Radius", *(f"{n} samples" for n in args.samples), "Published"], rows(), args.seed)


if __name__ == "__main__":
    main()
