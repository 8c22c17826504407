"""Fill the days and windows of sampled weeks under given caps. Nothing is routed."""

from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats, Ints, Records
from planner.model.problem import Problem
from planner.solvers.demand.behaviour import Logit
from planner.solvers.demand.scenarios import Sample, sample
from planner.solvers.engine.compiled import lean_kernel
from planner.solvers.schedule.caps.parameters import CAPS
from planner.solvers.schedule.recourse.caps import new_room
from planner.solvers.schedule.recourse.choice import book_week
from planner.solvers.schedule.recourse.days import Scratch
from planner.solvers.schedule.recourse.prepared import prepared
from planner.solvers.schedule.recourse.weeks import Trial


class Booked(NamedTuple):
    days: Ints
    """The orders taken are counted as weeks by days."""
    turned_away: Ints
    wait: Floats
    mean: Floats
    """`mean` and `most` count the orders taken in a week, and are shaped as caps are."""
    most: Ints


class BookedWeeks:
    def __init__(self, problem: Problem, plan: Records, seed: int, customers: float) -> None:
        ready, self._plan = prepared(problem), plan
        weeks = int(
            np.clip(min(customers, CAPS.booked_customers) / ready.week.weekly_mean, 10, 4000)
        )
        self._logit, self._drawn = ready.logit, sample(ready.demand.origin, seed, range(weeks))
        self._scratch = Trial(problem, plan, seed).scratch(self._drawn)

    def under(self, caps: Ints) -> Booked:
        weeks = len(self._drawn.weeks)
        booked = Booked(
            np.zeros((weeks, caps.shape[1]), dtype=np.int64),
            np.zeros(weeks, dtype=np.int64),
            np.zeros(weeks),
            np.zeros(caps.shape),
            np.zeros_like(caps),
        )
        scratch = self._scratch._replace(room=new_room(caps))
        _book(self._logit, self._drawn, scratch, self._plan, booked)
        return booked


@lean_kernel
def _book(model: Logit, drawn: Sample, scratch: Scratch, plan: Records, booked: Booked) -> None:
    room = scratch.room
    for week in range(len(drawn.weeks)):
        _, _, booked.turned_away[week], booked.wait[week] = book_week(
            model, drawn, scratch, plan, week
        )
        for day in range(plan.shape[1]):
            booked.days[week, day] = room.caps[-1, day, 0] - room.left[-1, day, 0]
            for row in range(len(room.caps)):
                for number in range(plan.shape[2]):
                    taken = room.caps[row, day, number] - room.left[row, day, number]
                    booked.mean[row, day, number] += taken / len(drawn.weeks)
                    booked.most[row, day, number] = max(booked.most[row, day, number], taken)
