"""The criteria on Solomon's R1, C1 and RC1 with 100 customers, beside Table 5 of Zhang et al.

Each trains on 200 samples, on one core, and is scored on 10,000 others. The time includes finding
the cheapest routes. The budget is 1.05 times the published optimum.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.common import print_table
from benchmarks.parts import each_case, parser_in_parts
from benchmarks.risk_cases import SOLOMON, optimum, solomon, two_point
from planner.jobs.day.risk.routing import CHEAPEST_SHARE
from planner.model.control import Deadline
from planner.solvers.risk.criterion import Criterion
from planner.solvers.risk.scores import Score
from planner.solvers.risk.solve import Request, least_risk
from planner.solvers.routing.checker import check
from planner.solvers.routing.solve import solve

CRITERIA = ("sri", "lateness", "probability")
PUBLISHED = {
    "R1": ("9.119 / 64.05", "2.558 / 12.64", "4.900 / 25.89", "4.816 / 151.30"),
    "C1": ("1.351 / 9.38", "0.310 / 0.95", "0.310 / 0.95", "0.306 / 1.02"),
    "RC1": ("9.619 / 87.86", "3.217 / 20.92", "4.847 / 32.42", "4.029 / 132.76"),
}
"""For the cheapest routes, and then for each criterion."""
HEADER = (
    *("Class", "Criterion", "Late: chance / minutes", "Published", "Worst stop's minutes"),
    *("Stops late on average", "Cost ratio", "Plans with infinite risk"),
)


def figures(score: Score, least: float) -> list[float]:
    late = score.late_chance.sum(), score.late_minutes.sum(), score.late_minutes.max()
    more = (score.mean_delay > 0).sum(), score.routes.distance / least, np.isinf(score.risk).any()
    return [float(each) for each in (*late, *more)]


def scored(data: Path, name: str, correlation: float, seconds: float, seed: int) -> list[object]:
    problem, least = solomon(data, name), optimum(data, name)
    traffic, budget = two_point(problem, name, seed, correlation), 1.05 * least
    cheapest = solve(problem, seed=seed, deadline=Deadline(CHEAPEST_SHARE * seconds), jobs=1)
    assert not cheapest.unserved and cheapest.distance <= budget, "give it more seconds"
    scores = []
    for criterion in map(Criterion, CRITERIA):
        limit, request = Deadline((1 - CHEAPEST_SHARE) * seconds), Request(criterion, budget)
        outcome = least_risk(problem, cheapest, traffic, request, seed=seed, jobs=1, deadline=limit)
        chosen = outcome.chosen
        assert chosen.routes.distance <= budget + 1e-6
        assert not (criterion.punctual and check(problem, chosen.routes))
        scores.append(chosen)
    return [figures(each, least) for each in (outcome.cheapest, *scores)]


def main() -> None:
    flags = parser_in_parts(__doc__)
    flags.add_argument("--seconds", type=float, help="for each plan: 20, or 3 with --quick")
    flags.add_argument("--classes", nargs="+", choices=SOLOMON, default=list(SOLOMON))
    flags.add_argument("--correlation", type=float, default=0.0, help="between any two arcs")
    args = flags.parse_args()
    seconds = args.seconds or (3 if args.quick else 20)

    def rows() -> Iterator[tuple[object, ...]]:
        for group in args.classes:
            names = SOLOMON[group][4:5] if args.quick else SOLOMON[group]
            cases = [(args.data, name, args.correlation, seconds, args.seed) for name in names]
            means = np.mean(each_case(scored, cases, args), axis=0)
            for name, mean, theirs in zip(
                ("cost", *CRITERIA), means, PUBLISHED[group], strict=True
            ):
                chance, minutes, worst, late, ratio, infinite = mean
                published = "" if args.correlation else theirs
                more = f"{worst:.2f}", f"{late:.2f}", f"{ratio:.4f}", round(infinite * len(names))
                yield group, name, f"{chance:.3f} / {minutes:.2f}", published, *more

    print_table(HEADER, rows(), args.seed)


if __name__ == "__main__":
    main()
