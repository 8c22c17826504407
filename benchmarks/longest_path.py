"""The workers that a plan of 500 zones could keep busy: all its work over its longest path.

The plan is cut up as for a large cluster, and its tasks are run here and timed. With workers to
spare, each batch would take as long as its longest task. All else is on the path too.
"""

import time
from dataclasses import replace

from benchmarks.common import parser, print_table
from benchmarks.planning import compile_first
from planner.jobs.week.problem.case import load_case
from planner.model.control import Deadline
from planner.solvers.engine.parallel.workers import Workers
from planner.solvers.schedule import saa


class Timed(Workers):
    def __init__(self, count: int) -> None:
        super().__init__(count)
        self.batches: list[list[float]] = []
        self.waited = 0.0

    def map(self, function, tasks):
        def timed(*task):
            start = time.thread_time()
            return function(*task), time.thread_time() - start

        start, found = time.perf_counter(), Workers().map(timed, tasks)
        self.waited += time.perf_counter() - start
        self.batches.append([seconds for _, seconds in found] or [0.0])
        return [result for result, _ in found]


def main() -> None:
    flags = parser(__doc__)
    flags.add_argument("--effort", type=float, default=1.0, help="search.effort")
    flags.add_argument("--rounds", type=int, help="search.final_rounds")
    args = flags.parse_args()
    case, workers = load_case(args.cases / "metro.yaml"), Timed(64)
    effort, rounds = (0.02, 1000) if args.quick else (args.effort, args.rounds)
    settings = replace(case.settings, effort=effort, final_rounds=rounds)
    compile_first(args.cases / "grid" / "a01-1.yaml")
    start = time.perf_counter()
    saa.solve(case.problem, settings, seed=args.seed, workers=workers, deadline=Deadline())
    serial = time.perf_counter() - start - workers.waited
    work, path = (serial + sum(map(total, workers.batches)) for total in (sum, max))
    tasks = f"{sum(map(len, workers.batches)):,} in {len(workers.batches)}"
    row = [tasks, f"{work:,.0f}", f"{path:.1f}", f"{serial:.1f}", f"{work / path:.0f}"]
    header = ["Tasks, and batches", "Work, s", "Longest path, s", "Of it outside tasks", "Ratio"]
    print_table(header, [row], args.seed)


if __name__ == "__main__":
    main()
