"""`--risk sri` on Solomon's R1, C1 and RC1 with 100 customers, by the protocol of Zhang et al.

The time includes finding the cheapest routes. The budget is 1.05 times the published optimum.
"""

from collections.abc import Iterator, Sequence
from pathlib import Path

import joblib
import numpy as np

from benchmarks.common import parser, print_table
from benchmarks.risk_cases import SOLOMON, optimum, solomon, two_point
from planner.model.control import Deadline
from planner.model.routes import Routes
from planner.risk.criterion import Criterion
from planner.risk.solve import Request, least_risk
from planner.routing.checker import check
from planner.routing.solve import solve
from planner.runs.risk.routing import CHEAPEST_SHARE

PUBLISHED = {"R1": "2.558 / 12.64", "C1": "0.310 / 0.95", "RC1": "3.217 / 20.92"}
CORRELATION = 0.3
HEADER = (
    *("Instance", "Cheapest: chance / minutes", "SRI: chance / minutes", "Cost ratio"),
    *("Seconds", "Note"),
)


def run(
    data: Path, name: str, correlation: float, seconds: float, seed: int, jobs: int
) -> tuple[list[float], str]:
    problem, least = solomon(data, name), optimum(data, name)
    traffic, deadline = two_point(problem, name, seed, correlation), Deadline(seconds)
    limit = deadline.less(0.2)
    cheapest = solve(problem, seed=seed, deadline=limit.share(CHEAPEST_SHARE), jobs=jobs)
    request = Request(Criterion("sri"), 1.05 * least)
    assert not cheapest.unserved and cheapest.distance <= request.budget, "give it more seconds"
    outcome = least_risk(problem, cheapest, traffic, request, seed=seed, jobs=jobs, deadline=limit)
    chosen, remedy = outcome.chosen, outcome.remedy
    assert not check(problem, Routes(chosen.tours, (), chosen.distance))
    assert chosen.distance <= request.budget + 1e-6
    note = ""
    if infinite := np.isinf(chosen.risk).sum():
        note = f"infinite at {infinite}"
        if remedy is not None and np.isfinite(remedy.risk).all():
            note += f"; finite at {remedy.distance / least:.3f}"
        elif remedy is not None:
            note += f"; at {np.isinf(remedy.risk).sum()} at any budget"
    scores = (outcome.cheapest, chosen)
    late = [each.sum() for score in scores for each in (score.late_chance, score.late_minutes)]
    return [*late, chosen.distance / least, deadline.elapsed], note


def row(label: str, figures: Sequence[float], note: str) -> tuple[str, ...]:
    before, after = ("{:.3f} / {:.2f}".format(*figures[at : at + 2]) for at in (0, 2))
    return label, before, after, f"{figures[4]:.4f}", f"{figures[5]:.1f}", note


def main() -> None:
    flags = parser(__doc__)
    flags.add_argument("--seconds", type=float, help="for each instance: 30, or 3 with --quick")
    flags.add_argument("--jobs", type=int, default=joblib.cpu_count())
    flags.add_argument("--classes", nargs="*", choices=SOLOMON, default=list(SOLOMON))
    flags.add_argument(
        "--correlated", nargs="*", choices=SOLOMON, default=["RC1"],
        help=f"classes to run again with a correlation of {CORRELATION} between all arcs",
    )  # fmt: skip
    args = flags.parse_args()
    seconds = args.seconds or (3 if args.quick else 30)

    def rows() -> Iterator[tuple[str, ...]]:
        groups = [(group, 0.0) for group in args.classes]
        for group, correlation in [*groups, *((group, CORRELATION) for group in args.correlated)]:
            tag, table = ", correlated" if correlation else "", []
            for name in SOLOMON[group][4:5] if args.quick else SOLOMON[group]:
                figures, note = run(args.data, name, correlation, seconds, args.seed, args.jobs)
                table.append(figures)
                yield row(name + tag, figures, note)
            published = "" if correlation or args.quick else f"published: {PUBLISHED[group]}"
            yield row(f"**{group}{tag}, mean**", np.mean(table, axis=0), published)

    print_table(HEADER, rows(), args.seed)


if __name__ == "__main__":
    main()
