"""Running `planner plan` as a user does, and scoring schedules side by side."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from planner.io.schedules.schedule_file import read_schedule
from planner.jobs.week.problem.case import Case
from planner.model.arrays import Floats
from planner.model.control import Deadline
from planner.model.evaluation import Estimate, Evaluation
from planner.model.schedule import Schedule
from planner.model.search import SearchSettings
from planner.solvers.engine.parallel.workers import Workers
from planner.solvers.schedule.recourse.evaluation import evaluate

JUDGE_SEED = 987_654_321
"""No plan is made with this seed, so no search has seen its weeks."""


@dataclass(frozen=True)
class Planned:
    schedule: Schedule
    seconds: float
    megabytes: float


@contextmanager
def checkout(commit: str) -> Iterator[Path]:
    """A folder with that commit's package."""
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", commit, "planner"])
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        yield Path(folder)


def plan(config: Path, *flags: object, root: Path | None = None) -> Planned:
    """The whole command, in a process of its own, and with the package under `root`."""
    with tempfile.TemporaryDirectory() as folder:
        command = [
            sys.executable,
            "-m",
            "planner",
            "plan",
            config.resolve(),
            "--out",
            f"{folder}/run",
            *flags,
        ]
        with (Path(folder) / "log").open("w+") as log:
            start = time.perf_counter()
            process = subprocess.Popen(
                [str(part) for part in command], stdout=log, stderr=log, cwd=root
            )
            _, status, usage = os.wait4(process.pid, 0)
            seconds, process.returncode = time.perf_counter() - start, status
            if status:
                log.seek(0)
                raise SystemExit(log.read())
        schedule = read_schedule(Path(folder) / "run" / "schedule.csv")
    return Planned(schedule, seconds, usage.ru_maxrss / 1024)


def compile_first(config: Path, root: Path | None = None) -> None:
    plan(config, "--set", "search.effort=0.1", "--set", "search.final_rounds=10", root=root)


def judge(
    case: Case, schedules: Sequence[Schedule], weeks: int, rounds: int, jobs: int | None = None
) -> list[Evaluation]:
    return evaluate(
        [(case.problem, schedule) for schedule in schedules],
        SearchSettings(final_scenarios=weeks, final_rounds=rounds),
        seed=JUDGE_SEED,
        workers=Workers(jobs),
        deadline=Deadline(),
    )


def change(pairs: Sequence[tuple[Floats, Floats]]) -> str:
    return "{:+.1%} ± {:.1%}".format(*relative_change(pairs))


def relative_change(pairs: Sequence[tuple[Floats, Floats]]) -> tuple[float, float]:
    """The change in the summed means, from first to second of each pair, with its interval."""
    differences = [Estimate.of(new - old) for old, new in pairs]
    total = sum(old.mean() for old, _ in pairs)
    half = sum((each.high - each.mean) ** 2 for each in differences) ** 0.5
    return sum(each.mean for each in differences) / total, half / total
