"""One Dask worker against two, on the same plan, with the size and time of a task."""

import pickle
import statistics
import tempfile
import time
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks.common import parser, print_table
from benchmarks.local_cluster import LocalCluster
from planner.jobs.week.problem.case import Case, load_case
from planner.model.control import Deadline
from planner.model.schedule import Schedule
from planner.solvers.engine.parallel.cluster import open_workers
from planner.solvers.engine.parallel.packing import Packer
from planner.solvers.engine.parallel.workers import Workers
from planner.solvers.schedule import saa


class Measured(Workers):
    """Runs tasks in turn, and keeps their seconds and their bytes out and back."""

    def __init__(self) -> None:
        super().__init__(1)
        self.batches: list[list[tuple[float, int, int]]] = []

    def map(self, function: Callable[..., Any], tasks: Iterable[tuple[Any, ...]]) -> list[Any]:
        results, batch = [], []
        for task in tasks:
            call, start = partial(function, *task), time.perf_counter()
            results.append(call())
            seconds = time.perf_counter() - start
            batch.append((seconds, len(Packer().pack(call)[0]), len(pickle.dumps(results[-1]))))
        self.batches += [batch] if batch else []
        return results


def plan(
    case: Case, workers: Workers, seed: int, *, warm_up: bool = False
) -> tuple[Schedule, float]:
    settings = case.settings
    if warm_up:
        settings = replace(settings, effort=0.001, final_scenarios=8, final_rounds=10)
    start = time.perf_counter()
    outcome = saa.solve(case.problem, settings, seed=seed, workers=workers, deadline=Deadline())
    return outcome.schedule, time.perf_counter() - start


def main() -> None:
    flags = parser(__doc__)
    flags.add_argument("--effort", type=float, default=0.15, help="search.effort")
    flags.add_argument("--replications", type=int, default=8, help="search.replications")
    options = flags.parse_args()
    overrides = {"search.effort": options.effort, "search.replications": options.replications}
    overrides["search.final_rounds"] = 2400  # Left to settle, scoring would dwarf the search.
    if options.quick:
        overrides |= {"search.effort": 0.01, "search.final_scenarios": 8, "search.final_rounds": 50}
    case, seed = load_case(options.cases / "chicago.yaml", overrides), options.seed

    plan(case, Workers(1), seed, warm_up=True)
    measured = Measured()
    schedule, alone = plan(case, measured, seed)
    times = []
    with tempfile.TemporaryDirectory() as folder, LocalCluster(Path(folder)) as cluster:
        for _ in range(2):
            cluster.add_worker()
            cluster.wait_for_workers()
            with open_workers(None, cluster.address, Deadline()) as workers:
                plan(case, workers, seed, warm_up=True)
                times.append(plan(case, workers, seed))
    rows = [("One core, no cluster", f"{alone:.1f}", f"{times[0][1] / alone:.2f}", "")]
    for name, (other, seconds) in zip(("One worker", "Two workers"), times, strict=True):
        same = "yes" if other == schedule else "NO"
        rows.append((name, f"{seconds:.1f}", f"{times[0][1] / seconds:.2f}", same))
    print_table(("Chicago on", "Seconds", "Speed", "Same schedule"), rows, seed)
    print_table(("Tasks", "Measured"), _task_figures(case, measured), seed)


def _task_figures(case: Case, measured: Measured) -> list[tuple[str, str]]:
    seconds, sent, returned = zip(
        *(task for batch in measured.batches for task in batch), strict=True
    )
    return [
        ("Number, and batches", f"{len(seconds)} in {len(measured.batches)}"),
        ("Seconds, median and most", f"{statistics.median(seconds):.2f}, {max(seconds):.2f}"),
        ("kB sent, median", f"{statistics.median(sent) / 1e3:.1f}"),
        ("kB returned, median", f"{statistics.median(returned) / 1e3:.1f}"),
        ("kB of the problem, once a worker", f"{len(pickle.dumps(case.problem)) / 1e3:,.0f}"),
    ]


if __name__ == "__main__":
    main()
