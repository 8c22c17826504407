import pytest

from planner.model.control import Deadline
from planner.solvers.engine.parallel.workers import Workers
from planner.solvers.schedule.recourse.weeks import tally_days
from planner.solvers.schedule.recourse.work import WORK_A_SECOND


@pytest.fixture
def slow_machine(monkeypatch):
    """Make one core whose clock moves only with the days that it routes."""

    def make(pace=1.0):
        machine = Workers(1)
        machine.now, machine.pace, machine.routed = 0.0, pace, []

        def routed(trial, first, last, rounds):
            weeks = (last - first) / trial.plan.shape[1]
            machine.now += weeks * trial.week_work(rounds) / (pace * WORK_A_SECOND) * bool(rounds)
            machine.routed += [(day, rounds) for day in range(first, last) if rounds]
            return tally_days(trial, first, last, rounds)

        monkeypatch.setattr(Deadline, "now", lambda _: machine.now)
        for module in ("weeks", "day_times"):
            monkeypatch.setattr(f"planner.solvers.schedule.recourse.{module}.tally_days", routed)
        return machine

    return make
