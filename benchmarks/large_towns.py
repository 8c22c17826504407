"""Plans for towns of hundreds of orders a day, each set against a baseline by one router.

A town that has no stored baseline gets one from another commit, under the same time limit.
"""

import argparse
import tempfile
from collections.abc import Iterator
from functools import reduce
from operator import add
from pathlib import Path

import numpy as np

from benchmarks.common import parser, print_table
from benchmarks.planning import JUDGE_SEED, checkout, compile_first, plan
from planner.io.schedules.schedule_file import read_schedule
from planner.jobs.week.problem.case import load_case
from planner.model.arrays import Floats
from planner.model.problem import Problem
from planner.model.schedule import Schedule
from planner.solvers.engine.parallel.workers import Workers
from planner.solvers.schedule.recourse.strata import nominal_weight, picked_weeks
from planner.solvers.schedule.recourse.weeks import Trial, tally_days

TOWNS = {
    "city": (10, 15_000),
    "bogota": (20, 6000),
    "metro": (3, 40_000),
    "harbour": (10, 10_000),
}
"""The weeks and routing rounds that each town's schedules are scored on."""

HARBOUR = """
version: 1
days: [Mon, Tue, Wed, Thu, Fri, Sat]
depot: {{lat: 42.33, lon: -71.06, opens: "07:00", closes: "19:00"}}
fleet: {{vehicles: 32, capacity: 60, cost: {{fixed: 30}}}}
windows: {{width: 120, step: 60, visits: 2}}
demand:
  orders: {data}/boston/orders.csv
  weekly: 3600
  zoning: {{design: 90}}
  service: 12
  size: 1
travel: {{speed: 22, detour: 1.4}}
costs: {{unserved: 40}}
"""
"""This town has Boston's places at 600 orders a day, in as many zones as it has postcodes."""


def judged(
    problem: Problem, schedule: Schedule, baseline: Schedule, weeks: int, rounds: int
) -> Floats:
    """Give the mean week's cost and distance. The baseline's rare busy weeks are among them."""
    picked = picked_weeks(Trial.of(problem, baseline, JUDGE_SEED), weeks)
    trial, days = Trial.of(problem, schedule, JUDGE_SEED), len(problem.days)
    numbers = (days * picked.numbers[:, None] + np.arange(days)).ravel().tolist()
    routed = Workers().map(tally_days, [(trial, day, day + 1, rounds) for day in numbers])
    total, weights = reduce(add, routed), [nominal_weight(stratum) for stratum in picked.strata]
    return np.average([total.cost(problem.costs), total.distance], axis=1, weights=weights)


def _baseline(config: Path, seconds: float, args: argparse.Namespace) -> Schedule:
    stored = args.cases / "baseline" / f"{config.stem}.csv"
    if stored.exists():
        return read_schedule(stored)
    with checkout(args.commit) as root:
        compile_first(args.cases / "grid" / "a01-1.yaml", root)
        return plan(config, "--time-limit", seconds, root=root).schedule


def main() -> None:
    flags = parser(__doc__)
    flags.add_argument("--towns", nargs="+", choices=TOWNS, default=list(TOWNS))
    flags.add_argument("--seeds", type=int, default=5, help="how many plans for each town")
    flags.add_argument("--seconds", type=float, default=60)
    flags.add_argument("--commit", default="d8c758e", help="for the baselines that are not stored")
    args = flags.parse_args()
    seconds, count = (8, 1) if args.quick else (args.seconds, args.seeds)
    compile_first(args.cases / "grid" / "a01-1.yaml")

    def rows(harbour: Path) -> Iterator[list[object]]:
        harbour.write_text(HARBOUR.format(data=args.data.resolve()))
        for town in args.towns[:2] if args.quick else args.towns:
            config = harbour if town == "harbour" else args.cases / f"{town}.yaml"
            seeds = range(args.seed, args.seed + count)
            plans = [plan(config, "--time-limit", seconds, "--seed", seed) for seed in seeds]
            problem, baseline = load_case(config).problem, _baseline(config, seconds, args)
            effort = (1, 100) if args.quick else TOWNS[town]
            old = judged(problem, baseline, baseline, *effort)
            new = [judged(problem, each.schedule, baseline, *effort) for each in plans]
            changes = np.transpose(new / old - 1)
            cells = [", ".join(f"{change:+.1%}" for change in each) for each in changes]
            longest = max(each.seconds for each in plans)
            yield [town, f"{changes[0].mean():+.1%}", *cells, f"{longest:.0f}"]

    header = ["Town", "Mean change in cost", "For each seed", "In distance", "Longest plan, s"]
    with tempfile.TemporaryDirectory() as folder:
        print_table(header, rows(Path(folder) / "harbour.yaml"), args.seed)


if __name__ == "__main__":
    main()
