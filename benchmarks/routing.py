"""The daily router on one core: against best known routes, and side by side with PyVRP."""

import re
import time
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from pyvrp.stop import MaxIterations, MaxRuntime

from benchmarks.common import parser, print_table
from benchmarks.peer import solve_with_pyvrp
from planner.io.orders.instance import read_instance
from planner.io.schedules.schedule_file import read_schedule
from planner.jobs.week.problem.case import load_case
from planner.model.control import Deadline
from planner.model.routes import RoutingProblem
from planner.solvers.engine.parallel.workers import Workers
from planner.solvers.routing.checker import check
from planner.solvers.routing.solve import solve
from planner.solvers.schedule.recourse.plans import to_schedule
from planner.solvers.schedule.recourse.sample_week import sample_days
from planner.solvers.schedule.search.start import first_plan

PEER_SETTINGS = {
    "its defaults": {},
    "`max_penalty=1000, solutions_between_updates=50`": {
        "max_penalty": 1000,
        "solutions_between_updates": 50,
    },
    "`max_penalty=100, solutions_between_updates=50`": {
        "max_penalty": 100,
        "solutions_between_updates": 50,
    },
}


def ours(problem: RoutingProblem, **options) -> tuple[float, float]:
    start = time.perf_counter()
    routes = solve(problem, **options)
    seconds = time.perf_counter() - start
    assert not check(problem, routes)
    return routes.distance + problem.penalty * len(routes.unserved), seconds


def instance(path: Path) -> tuple[RoutingProblem, float]:
    best = re.search(r"Cost\W+([\d.]+)", path.with_suffix(".sol").read_text())
    return read_instance(path, "dimacs")[0], float(best[1])


def sampled_days(args) -> None:
    case = load_case(args.cases / "grid" / "a10-1.yaml")
    schedule = read_schedule(args.cases / "baseline" / "a10-1.csv")
    weeks = [
        sample_days(case.problem, schedule, args.seed + k, 0)
        for k in range(2 if args.quick else 10)
    ]
    days = [replace(day.problem, penalty=args.penalty) for week in weeks for day in week]
    ours(days[0], rounds=1)
    stop = partial(MaxIterations, 1000)
    peers = {
        f"PyVRP, {name}": [solve_with_pyvrp(d, stop(), args.seed, 10, True, **kept) for d in days]
        for name, kept in PEER_SETTINGS.items()
    }
    mine = {
        f"Ours, {rounds:,} rounds": [ours(day, rounds=rounds, seed=args.seed) for day in days]
        for rounds in (1000, 3000, 10_000, 30_000, 100_000)
    }
    feasible = np.isfinite([[cost for cost, _ in found] for found in peers.values()]).all(axis=0)
    results = {name: np.array(found)[feasible] for name, found in (peers | mine).items()}
    best = min((results[name] for name in peers), key=lambda found: found[:, 0].mean())
    rows = [
        [
            name,
            f"{found[:, 0].mean():,.0f}",
            f"{found[:, 1].mean() * 1e3:.1f}",
            f"{best[:, 1].mean() / found[:, 1].mean():.0f}",
            f"{(found[:, 0] < best[:, 0] - 1).sum()} and {(found[:, 0] > best[:, 0] + 1).sum()}",
        ]
        for name, found in results.items()
    ]
    days_won = f"Of {feasible.sum()} days, cheaper and dearer"
    print_table(["Solver", "Mean cost", "ms a day", "Times as fast", days_won], rows, args.seed)


def solomon(args) -> None:
    problems = [instance(path) for path in sorted((args.data / "solomon").glob("*.vrp"))]

    def gap(problem: RoutingProblem, best: float, seconds: float) -> float:
        return ours(problem, deadline=Deadline(seconds), seed=args.seed)[0] / best - 1

    def rows() -> Iterator[list[object]]:
        for seconds in (0.3,) if args.quick else (0.3, 5):
            chosen = problems[:: 8 if args.quick else 1]
            gaps = Workers(args.jobs).map(gap, [(*each, seconds) for each in chosen])
            yield [seconds, len(gaps), f"{np.mean(gaps):.2%}", f"{max(gaps):.2%}"]

    print_table(["Seconds", "Instances", "Mean gap", "Worst gap"], rows(), args.seed)


def larger(args) -> None:
    paths = sorted((args.data / "ortec").glob("*.txt")) + sorted(
        (args.data / "homberger").glob("*_2_*.vrp")
    )
    seconds = 1 if args.quick else 10

    def rows() -> Iterator[list[object]]:
        for path in paths[:: 5 if args.quick else 1]:
            problem, best = instance(path)
            mine = ours(problem, deadline=Deadline(seconds), seed=args.seed)[0]
            scale = 1 if path.suffix == ".txt" else 10
            peer = min(
                solve_with_pyvrp(problem, MaxRuntime(seconds), args.seed, scale, **kept)[0]
                for kept in list(PEER_SETTINGS.values())[:2]
            )
            name = re.sub(r"-VRPTW.*-n(\d+).*", r", \1", path.stem)
            yield [
                name,
                f"{mine / best - 1:.2%}",
                f"{peer / best - 1:.2%}",
                f"{mine / peer - 1:+.2%}",
            ]

    print_table(["Instance", "Our gap", "PyVRP's gap", "Ours against PyVRP"], rows(), args.seed)


def thousand(args) -> None:
    metro = load_case(args.cases / "metro.yaml").problem
    start = to_schedule(metro, first_plan(metro, args.seed))
    days = {"Town of 500 zones": (sample_days(metro, start, args.seed, 0)[0].problem, 1000)}
    for path in [] if args.quick else sorted((args.data / "homberger").glob("*_10_*.vrp")):
        days[path.stem] = instance(path)[0], 10
    limits = (0.5,) if args.quick else (0.5, 2, 10)

    def cell(problem: RoutingProblem, scale: int, seconds: float) -> str:
        mine = ours(problem, deadline=Deadline(seconds), seed=args.seed)[0]
        peer = min(
            solve_with_pyvrp(problem, MaxRuntime(seconds), args.seed, scale, **kept)[0]
            for kept in list(PEER_SETTINGS.values())[:2]
        )
        return f"{mine:,.0f} ({mine / peer - 1:+.1%})"

    rows = ([name, *(cell(*day, seconds) for seconds in limits)] for name, day in days.items())
    print_table(["Day", *(f"{seconds} s" for seconds in limits)], rows, args.seed)


def small(args) -> None:
    """Days of about 30 orders, as `route` solves them by default, but on one core."""
    case = load_case(args.cases / "grid" / "a10-2.yaml", {"demand.customers": 150})
    schedule = read_schedule(args.cases / "baseline" / "a10-2.csv")
    weeks = (
        sample_days(case.problem, schedule, seed, 0) for seed in range(10 if args.quick else 60)
    )
    days = [d.problem for week in weeks for d in week if abs(d.problem.customers - 30) <= 1]
    usual = np.array([ours(day, seed=args.seed) for day in days])
    long = np.array([ours(day, seed=args.seed, rounds=200_000) for day in days])
    gaps = usual[:, 0] / np.minimum(usual[:, 0], long[:, 0]) - 1
    row = [len(days), f"{usual[:, 1].mean():.3f}", f"{gaps.mean():.2%}", f"{gaps.max():.2%}"]
    print_table(["Days", "Seconds", "Mean gap to 200,000 rounds", "Worst"], [row], args.seed)


def main() -> None:
    tables = {
        "days": sampled_days,
        "solomon": solomon,
        "larger": larger,
        "thousand": thousand,
        "small": small,
    }
    flags = parser(__doc__)
    flags.add_argument("--tables", nargs="+", choices=list(tables), default=list(tables))
    flags.add_argument("--penalty", type=float, default=10_000, help="for an unserved customer")
    flags.add_argument("--jobs", type=int, default=2, help="Solomon instances at a time")
    args = flags.parse_args()
    for name in args.tables:
        tables[name](args)


if __name__ == "__main__":
    main()
