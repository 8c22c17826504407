"""How the planner scales: with cores, with scenarios, and to a town of 500 zones."""

import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.common import parser, print_table
from benchmarks.planning import change, compile_first, judge, plan
from planner.model.control import Deadline
from planner.model.search import SearchSettings
from planner.parallel.workers import Workers
from planner.problems.case import load_case
from planner.schedule import saa
from planner.schedule.recourse.plans import to_schedule
from planner.schedule.search.start import first_plan

LARGE_TOWN = """
version: 1
days: [Mon, Tue, Wed, Thu, Fri]
depot: {x: 11, y: 8, opens: "08:00", closes: "17:00"}
fleet: {vehicles: 60, capacity: 800}
windows: {width: 180, step: 60, visits: 2}
demand:
  grid: {rows: 20, columns: 25, cell: 1}
  customers: 5000
  service: {mean: 25, sd: 5}
  size: {mean: 20, sd: 5}
travel: {speed: 30, detour: 1.3}
costs: {unserved: 50}
"""


def ratios(args) -> Iterator[list[object]]:
    case = load_case(args.cases / "grid" / "a10-1.yaml")
    settings = SearchSettings(
        effort=0.05 if args.quick else 0.4, final_scenarios=200, final_rounds=1000
    )
    schedules, repeats = [], 1 if args.quick else 3

    def timed(jobs: int, chosen: SearchSettings = settings) -> tuple[float, float]:
        start, used = time.perf_counter(), time.process_time()
        outcome = saa.solve(
            case.problem, chosen, seed=args.seed, workers=Workers(jobs), deadline=Deadline()
        )
        schedules.append(outcome.schedule)
        return time.perf_counter() - start, time.process_time() - used

    timed(2, SearchSettings(effort=0.01, final_rounds=1))
    pairs = [(timed(1), timed(2)) for _ in range(repeats)]
    (one, _), (two, busy) = np.median(pairs, axis=0)
    assert all(schedule == schedules[1] for schedule in schedules[1:])
    yield ["The same plan on one core and on two", *_times(one, two)]
    yield ["Processor time and wall time, on two cores", *_times(busy, two)]

    def scored(weeks: int) -> float:
        start = time.perf_counter()
        judge(case, schedules[-1:], weeks, 1000)
        return time.perf_counter() - start

    usual = 20 if args.quick else 200
    seconds = np.median([(scored(10 * usual), scored(usual)) for _ in range(repeats)], axis=0)
    yield ["Scoring ten times the scenarios, and the usual number", *_times(*seconds)]


def _times(slow: float, fast: float) -> list[str]:
    return [f"{slow:.1f} and {fast:.1f}", f"{slow / fast:.2f}"]


def large_town(args) -> Iterator[list[object]]:
    with tempfile.TemporaryDirectory() as folder:
        config = Path(folder) / "large.yaml"
        config.write_text(LARGE_TOWN)
        ours = plan(config, "--time-limit", 30 if args.quick else args.seconds, "--seed", args.seed)
        case = load_case(config)
    start = to_schedule(case.problem, first_plan(case.problem, args.seed))
    old, new = judge(case, [start, ours.schedule], *((4, 1000) if args.quick else (20, 10_000)))
    yield [
        f"{ours.seconds:.0f}",
        f"{ours.megabytes:.0f}",
        *(f"{each.cost.mean():,.0f}" for each in (new, old)),
        change([(old.cost, new.cost)]),
    ]


def main() -> None:
    flags = parser(__doc__)
    flags.add_argument("--seconds", type=float, default=600, help="for the large town")
    flags.add_argument(
        "--tables", nargs="+", choices=["ratios", "large"], default=["ratios", "large"]
    )
    args = flags.parse_args()
    compile_first(args.cases / "grid" / "a01-1.yaml")
    if "ratios" in args.tables:
        print_table(["Work", "Seconds", "Ratio"], ratios(args), args.seed)
    if "large" in args.tables:
        print_table(
            ["Seconds", "MB", "Cost", "Starting schedule", "Change"], large_town(args), args.seed
        )


if __name__ == "__main__":
    main()
