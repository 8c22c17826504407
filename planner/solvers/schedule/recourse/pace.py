"""Measure the work that a second affords, which sizes steps and samples under a time limit.

The count of work knows only a day's size. An overloaded day can take ten times as long.
"""

import math
import time
from collections.abc import Callable
from typing import TypeVar

from planner.model.control import Deadline, OutOfTime
from planner.solvers.engine.parallel.workers import Workers, within
from planner.solvers.schedule.recourse.plans import visited
from planner.solvers.schedule.recourse.weeks import Trial, load_kernels, tally_days
from planner.solvers.schedule.recourse.work import SLICE_WORK, TASK_WORK, WORK_A_SECOND

Result = TypeVar("Result")

_ROUNDS = 200
_TIME_SHARE = 0.1
_NOISE = 0.6
"""So short a measurement is rough, and the usual pace stands unless it finds less than this."""


def work_a_second(workers: Workers) -> float:
    return WORK_A_SECOND * workers.count * workers.pace


class Pace:
    """Run the waves of a scoring, and learn from their timings what the time left affords."""

    def __init__(self, workers: Workers, deadline: Deadline, cutoff: Deadline) -> None:
        self.workers, self.deadline, self._cutoff = workers, deadline, cutoff
        self.rate = work_a_second(workers)
        """The work done in a second is a guess until some has been timed."""
        self.cut_short = self._timed = False

    def run(self, work: float, wave: Callable[[], Result], memory: float = 0.02) -> Result:
        """Raise OutOfTime at the cutoff. The earlier rate counts as `memory` seconds of timing."""
        watch = Deadline()
        try:
            result = within(self._cutoff, wave)
        except OutOfTime:
            self.cut_short = True
            self.rate = min(self.rate, work / max(watch.elapsed, 1e-9))
            raise
        # Short calls are mostly overhead, so they count for little.
        seconds, memory = max(watch.elapsed - 0.01, 0.005), memory if self._timed else 0.02
        self.rate, self._timed = (work + memory * self.rate) / (seconds + memory), True
        return result

    def work_in(self, deadline: Deadline) -> float:
        return min(max(deadline.remaining - 0.02, 0.0) * self.rate / 1.1, 1e18)

    def ample_seconds(self, work: float) -> float:
        """Give a time that is enough for the work even if it turns out slower than it has been."""
        return (1.5 if self._timed else 3) * work / min(self.rate, work_a_second(self.workers))


def measure_pace(trial: Trial, workers: Workers, deadline: Deadline) -> None:
    """Under a time limit, load the kernels, time a few of the days, and set `workers.pace`."""
    if not deadline.limited:
        return
    load_kernels(trial)
    week, length = trial.week_work(_ROUNDS), trial.plan.shape[1]
    first, days = 0, length * math.ceil(SLICE_WORK / week)
    if week > TASK_WORK:
        first, days = int(visited(trial.plan).any(axis=0).argmax()), 1
    expected = week * days / length / WORK_A_SECOND
    allowed = _TIME_SHARE * deadline.remaining
    if expected > _NOISE * allowed:
        return

    def route() -> float:
        start = time.thread_time()  # A moment's load from other programs must not count.
        tally_days(trial, first, first + days, _ROUNDS)
        return time.thread_time() - start

    try:
        seconds = within(Deadline(allowed), route)
    except OutOfTime:
        seconds = 2 * allowed
    workers.pace = expected / seconds if expected < _NOISE * seconds else 1.0
