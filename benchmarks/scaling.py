"""A town of 500 zones: against another commit, on one core and two, and at ten times its size."""

import time
from dataclasses import replace

import numpy as np

from benchmarks.common import parser, print_table
from benchmarks.planning import change, checkout, compile_first, judge, plan
from planner.jobs.week.problem.case import load_case
from planner.model.control import Deadline
from planner.model.schedule import Schedule
from planner.model.search import SearchSettings
from planner.solvers.engine.parallel.workers import Workers
from planner.solvers.schedule import saa

TEN_TIMES = {
    "demand.grid": "{rows: 63, columns: 79, cell: 0.316}",
    "demand.customers": 49_770,
    "fleet.vehicles": 220,
}
"""On the same ground, with as many orders in each zone."""


def _sets(overrides: dict[str, object]) -> list[str]:
    return [f"--set={key}={value}" for key, value in overrides.items()]


def cost(args) -> None:
    config, flags = args.cases / "metro.yaml", ("--time-limit", 15 if args.quick else 120)
    with checkout(args.commit) as root:
        compile_first(args.cases / "grid" / "a01-1.yaml", root)
        then = plan(config, *flags, "--seed", args.seed, root=root)
    now, case = plan(config, *flags, "--seed", args.seed), load_case(config)
    hours = {"start": case.problem.days[0].opens, "end": case.problem.days[0].closes}
    all_day = {
        z: tuple(replace(w, **hours) for w in own) for z, own in now.schedule.windows.items()
    }
    schedules = [then.schedule, now.schedule, Schedule(all_day)]
    found = judge(case, schedules, *((2, 5000) if args.quick else (6, 125_000)))
    names = f"Commit {args.commit}", "This one", "Its days, with all-day windows"
    rows = [
        [name, seconds, f"{each.cost.mean():,.0f}", change([(found[0].cost, each.cost)])]
        for name, seconds, each in zip(
            names, (f"{then.seconds:.0f}", f"{now.seconds:.0f}", ""), found, strict=True
        )
    ]
    print_table(["Schedule", "Seconds", "Cost", "Change"], rows, args.seed)


def cores(args) -> None:
    problem, schedules = load_case(args.cases / "metro.yaml").problem, []
    settings = SearchSettings(
        effort=0.01 if args.quick else 0.04, final_scenarios=4, final_rounds=9000
    )

    def timed(jobs: int, chosen: SearchSettings = settings) -> tuple[float, float]:
        start, used = time.perf_counter(), time.process_time()
        shared = {"seed": args.seed, "workers": Workers(jobs), "deadline": Deadline()}
        schedules.append(saa.solve(problem, chosen, **shared).schedule)
        return time.perf_counter() - start, time.process_time() - used

    timed(2, SearchSettings(effort=0.003, final_scenarios=2, final_rounds=1))
    pairs = [(timed(1), timed(2)) for _ in range(1 if args.quick else 2)]
    (one, _), (two, busy) = np.mean(pairs, axis=0)
    assert all(schedule == schedules[1] for schedule in schedules[1:])
    rows = [
        ["The same plan on one core and on two", *_times(one, two)],
        ["Processor time and wall time, on two cores", *_times(busy, two)],
    ]
    print_table(["Work", "Seconds", "Ratio"], rows, args.seed)


def size(args) -> None:
    """The larger town gets ten times the search, and as many routing rounds for each order."""
    runs = []
    for scale, town in ((1, {}), (10, TEN_TIMES)):
        effort, rounds = (0.001, 0) if args.quick else (0.02, 3000)
        search = {
            "effort": effort * scale,
            "final_scenarios": 2,
            "final_rounds": 1 + rounds * scale,
        }
        overrides = town | {f"search.{key}": value for key, value in search.items()}
        runs.append(plan(args.cases / "metro.yaml", *_sets(overrides), "--seed", args.seed))
    small, large = runs
    rows = [
        ["Seconds", *_times(large.seconds, small.seconds)],
        ["MB", *_times(large.megabytes, small.megabytes)],
    ]
    print_table(["Measure", "Ten times the town, and the town", "Ratio"], rows, args.seed)


def _times(slow: float, fast: float) -> list[str]:
    return [f"{slow:,.1f} and {fast:,.1f}", f"{slow / fast:.2f}"]


def main() -> None:
    tables, flags = {"cost": cost, "cores": cores, "size": size}, parser(__doc__)
    flags.add_argument("--commit", default="2f2acac", help="to set the cost against")
    flags.add_argument("--tables", nargs="+", choices=list(tables), default=list(tables))
    args = flags.parse_args()
    compile_first(args.cases / "grid" / "a01-1.yaml")
    for name in args.tables:
        tables[name](args)


if __name__ == "__main__":
    main()
