"""Plans for towns of hundreds of orders a day, each set against its baseline by one router."""

from collections.abc import Iterator

import numpy as np

from benchmarks.common import parser, print_table
from benchmarks.planning import compile_first, judge, plan, relative_change
from planner.files.schedules.schedule_file import read_schedule
from planner.problems.case import load_case

TOWNS = {"city": (3, 40_000), "bogota": (4, 10_000)}
"""The weeks and routing rounds that each town's schedules are scored on."""


def main() -> None:
    flags = parser(__doc__)
    flags.add_argument("--towns", nargs="+", choices=TOWNS, default=list(TOWNS))
    flags.add_argument("--seeds", type=int, default=5, help="how many plans for each town")
    flags.add_argument("--seconds", type=float, default=60)
    args = flags.parse_args()
    seconds, count = (8, 1) if args.quick else (args.seconds, args.seeds)
    compile_first(args.cases / "grid" / "a01-1.yaml")

    def rows() -> Iterator[list[object]]:
        for town in args.towns:
            config, (weeks, rounds) = args.cases / f"{town}.yaml", TOWNS[town]
            seeds = range(args.seed, args.seed + count)
            plans = [plan(config, "--time-limit", seconds, "--seed", seed) for seed in seeds]
            baseline = read_schedule(args.cases / "baseline" / f"{town}.csv")
            schedules = [baseline, *(each.schedule for each in plans)]
            old, *new = judge(load_case(config), schedules, weeks, 100 if args.quick else rounds)
            cells = [
                ", ".join(
                    f"{relative_change([(getattr(old, name), getattr(each, name))])[0]:+.1%}"
                    for each in new
                )
                for name in ("cost", "distance")
            ]
            mean = np.mean([each.cost for each in new]) / old.cost.mean() - 1
            yield [town, f"{mean:+.1%}", *cells, f"{max(each.seconds for each in plans):.0f}"]

    header = ["Town", "Mean change in cost", "For each seed", "In distance", "Longest plan, s"]
    print_table(header, rows(), args.seed)


if __name__ == "__main__":
    main()
