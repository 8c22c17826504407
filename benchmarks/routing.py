"""The daily router on one core: against best known routes, and side by side with PyVRP."""

import re
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
from pyvrp.stop import MaxIterations, MaxRuntime

from benchmarks.common import parser, print_table
from benchmarks.peer import solve_with_pyvrp
from planner.files.case import load_case
from planner.files.instance import read_instance
from planner.files.schedule_file import read_schedule
from planner.model.control import Deadline
from planner.model.routes import RoutingProblem
from planner.routing.checker import check
from planner.routing.solve import solve
from planner.schedule.evaluation import sample_days
from planner.schedule.workers import Workers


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
        sample_days(case.problem, schedule, args.seed + k) for k in range(2 if args.quick else 20)
    ]
    days = [replace(day.problem, penalty=args.penalty) for week in weeks for day in week]
    ours(days[0], rounds=1)
    peer = np.array([solve_with_pyvrp(d, MaxIterations(1000), args.seed, 10, True) for d in days])
    feasible = np.isfinite(peer[:, 0])
    cost, seconds = peer[feasible].mean(axis=0)

    def rows() -> Iterator[list[object]]:
        yield [
            f"PyVRP, 1,000 iterations ({feasible.sum()} days)",
            f"{cost:,.0f}",
            f"{seconds * 1e3:.1f}",
            1,
        ]
        for rounds in (100, 300, 1000, 3000, 10_000):
            found = np.array([ours(day, rounds=rounds, seed=args.seed) for day in days])
            mean, took = found[feasible].mean(axis=0)
            yield [
                f"Ours, {rounds:,} rounds",
                f"{mean:,.0f}",
                f"{took * 1e3:.1f}",
                f"{seconds / took:.0f}",
            ]

    print_table(["Solver", "Mean cost", "ms a day", "Times as fast"], rows(), args.seed)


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
            peer = solve_with_pyvrp(problem, MaxRuntime(seconds), args.seed, scale)[0]
            name = re.sub(r"-VRPTW.*-n(\d+).*", r", \1", path.stem)
            yield [
                name,
                f"{mine / best - 1:.2%}",
                f"{peer / best - 1:.2%}",
                f"{mine / peer - 1:+.2%}",
            ]

    print_table(["Instance", "Our gap", "PyVRP's gap", "Ours against PyVRP"], rows(), args.seed)


def main() -> None:
    tables = {"days": sampled_days, "solomon": solomon, "larger": larger}
    flags = parser(__doc__)
    flags.add_argument("--tables", nargs="+", choices=list(tables), default=list(tables))
    flags.add_argument("--penalty", type=float, default=10_000, help="for an unserved customer")
    flags.add_argument("--jobs", type=int, default=2, help="Solomon instances at a time")
    args = flags.parse_args()
    for name in args.tables:
        tables[name](args)


if __name__ == "__main__":
    main()
