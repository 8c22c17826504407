"""The work that a second affords, which sizes steps and samples under a time limit.

The count of work knows only a day's size. An overloaded day can take ten times as long.
"""

import math
import time

from planner.model.control import Deadline, OutOfTime
from planner.parallel.workers import Workers, within
from planner.schedule.recourse.plans import visited
from planner.schedule.recourse.weeks import Trial, load_kernels, tally_days
from planner.schedule.recourse.work import SLICE_WORK, TASK_WORK, WORK_A_SECOND

_ROUNDS = 200
_TIME_SHARE = 0.1
_NOISE = 0.6
"""So short a measurement is rough, and the usual pace stands unless it finds less than this."""


def work_a_second(workers: Workers) -> float:
    return WORK_A_SECOND * workers.count * workers.pace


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
