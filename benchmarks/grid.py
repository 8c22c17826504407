"""The 30 class A cases: our schedules, the baselines, and the plans for one average week."""

import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.common import parser, print_table
from benchmarks.planning import change, compile_first, judge, plan
from planner.io.schedules.schedule_file import read_schedule
from planner.jobs.week.problem.case import load_case
from planner.model.control import Deadline
from planner.model.evaluation import Evaluation
from planner.solvers.engine.parallel.workers import Workers
from planner.solvers.schedule.references import average_week_plan

PUBLISHED = [3.22, 4.04, 5.26, 0.33, 1.92, 1.73, 4.31, 4.51, 6.11, 10.34]
PUBLISHED_AVERAGE_WEEK = [3.41, 4.41, 5.81, 1.78, 2.82, 3.38, 6.95, 9.20, 12.06, 17.24]
ROUNDS = 1000


def score(cases: Path, name: str, seconds: float, orders: int, seed: int) -> list[Evaluation]:
    """The baseline, ours, and on a tenth of the weeks the average-week plan."""
    config = cases / "grid" / f"{name}.yaml"
    case, ours = load_case(config), plan(config, "--time-limit", seconds, "--seed", seed)
    average = average_week_plan(
        case.problem, case.settings, seed=seed, workers=Workers(), deadline=Deadline(seconds / 30)
    )
    weeks = int(orders / case.problem.demand.source.customers)
    baseline = read_schedule(cases / "baseline" / f"{name}.csv")
    scores = judge(case, [baseline, ours.schedule], weeks, ROUNDS)
    scores += judge(case, [average], weeks // 10, ROUNDS)
    means = ", ".join(f"{each.unserved.mean():.3f}" for each in scores)
    print(f"{name}: {ours.seconds:.1f} s; unserved {means}", file=sys.stderr, flush=True)
    return scores


def row(label: object, scores: list[list[Evaluation]], groups: list[int]) -> list[object]:
    baseline, ours, average = zip(*scores, strict=True)
    gains = [a.unserved - o.unserved[: len(a.unserved)] for a, o in zip(average, ours, strict=True)]
    published, published_average = (
        np.mean([table[group - 1] for group in groups])
        for table in (PUBLISHED, PUBLISHED_AVERAGE_WEEK)
    )
    return [
        label,
        *(f"{np.mean([e.unserved.mean() for e in each]):.2f}" for each in (ours, baseline)),
        change([(old.unserved, new.unserved) for old, new in zip(baseline, ours, strict=True)]),
        *(f"{np.mean([e.distance.mean() for e in each]):,.0f}" for each in (ours, baseline)),
        f"{np.mean([gain.mean() for gain in gains]):.2f}",
        f"{published_average - published:.2f}",
    ]


def main() -> None:
    flags = parser(__doc__)
    flags.add_argument("--seconds", type=float, default=60)
    flags.add_argument("--groups", type=int, nargs="+", default=range(1, 11))
    flags.add_argument("--numbers", type=int, nargs="+", default=[1, 2, 3], help="in each group")
    args = flags.parse_args()
    groups, numbers, seconds, orders = args.groups, args.numbers, args.seconds, 100_000
    if args.quick:
        groups, numbers, seconds, orders = [1, 7], [1], 5, 10_000
    compile_first(args.cases / "grid" / "a01-1.yaml")

    def rows() -> Iterator[list[object]]:
        large = []
        for group in groups:
            names = [f"a{group:02d}-{number}" for number in numbers]
            scores = [score(args.cases, name, seconds, orders, args.seed) for name in names]
            large += scores * (group >= 6)
            yield row(group, scores, [group])
        if large:
            yield row("6 to 10", large, [group for group in groups if group >= 6])

    header = ["Group", "Unserved", "Baseline", "Change", "Distance", "Baseline", "VSS"]
    print_table([*header, "Published VSS"], rows(), args.seed)


if __name__ == "__main__":
    main()
