"""What serving remote villages in one week of several saves and costs, by the plain simulator."""

from collections.abc import Iterator

import planner
from benchmarks.common import parser, print_table
from benchmarks.planning import JUDGE_SEED
from tests import region
from tests.dated_simulator import simulate_dates


def main() -> None:
    flags = parser(__doc__)
    flags.add_argument("--seconds", type=float, default=15)
    args = flags.parse_args()
    seconds, weeks = (3, 12) if args.quick else (args.seconds, 240)
    fresh = region.weeks(weeks, JUDGE_SEED)

    def rows() -> Iterator[list[object]]:
        for every in (1, 2, 4):
            config = region.config(every, history=104)
            run = planner.plan_schedule(config, time_limit=seconds, seed=args.seed, write=False)
            found, told = simulate_dates(config, run.schedule, fresh), run.summary
            wait = found["wait"].sum() / found["orders"].sum()
            yield [
                every,
                f"{told['distance']['mean']:,.0f} / {found['distance'].mean():,.0f}",
                f"{told['wait_days']['mean']:.2f} / {wait:.2f}",
                f"{told['unserved']['mean']:.2f} / {found['unserved'].mean():.2f}",
            ]

    header = ["Villages' `every`", "Distance a week", "Wait, days", "Unserved a week"]
    print("Each cell is as reported / by the plain simulator.")
    print_table(header, rows(), args.seed)


if __name__ == "__main__":
    main()
