"""Forecast how long days will take to route, from how long others took to route briefly.

A count of work cannot tell: a day that overloads its fleet may take thirty times as long.
"""

import math
from collections.abc import Sequence

import numpy as np

from planner.model.control import Deadline
from planner.solvers.schedule.recourse.weeks import Tally, Trial, tally_days

Day = tuple[int, int]
"""A day is named by its trial's number, and its index through the trial's picked weeks."""

_FIRST_MARGIN = 1.4
_MARGIN = 1.1
_BUSY_WEEK = 2.0
"""A busy week is taken to need this many times as long as an ordinary one, until one is timed."""


def timed_day(trial: Trial, day: int, rounds: int) -> tuple[Tally, float]:
    watch = Deadline()
    return tally_days(trial, day, day + 1, rounds), watch.elapsed


class DayTimes:
    def __init__(self, trials: Sequence[Trial], brief: int, workers: int, rate: float) -> None:
        """`rate` is the work that all the workers are guessed to do in a second."""
        self._trials, self._brief, self._workers = trials, brief, workers
        self._guesses = [t.week_work(brief) / t.plan.shape[1] * workers / rate for t in trials]
        self._seconds: list[dict[int, float]] = [{} for _ in trials]
        self._usual = list(self._guesses)
        self._careful = self._foreseen = 0.0

    def note_brief(self, days: Sequence[Day], seconds: Sequence[float]) -> None:
        for (number, day), taken in zip(days, seconds, strict=True):
            self._seconds[number][day] = max(taken, self._guesses[number] / 5)
        for number in {number for number, _ in days}:
            self._usual[number] = float(np.median(list(self._seconds[number].values())))

    def note_careful(self, days: Sequence[Day], rounds: int, seconds: float) -> None:
        """Learn from the time that a whole wave took."""
        foreseen = self._wave(days, rounds)
        self._careful += max(seconds, foreseen / 5)
        self._foreseen += foreseen

    def week(self, numbers: Sequence[int], strata: Sequence[int], place: int) -> float:
        """Give the seconds that a brief week adds to a wave, going by those of its stratum."""
        total = 0.0
        for number in numbers:
            length, timed = self._trials[number].plan.shape[1], self._seconds[number]
            alike = [each for day, each in timed.items() if strata[day // length] == strata[place]]
            guess = self._usual[number] * (_BUSY_WEEK if strata[place] else 1)
            total += length * (float(np.mean(alike)) if alike else guess)
        return _MARGIN * total / self._workers

    def careful(self, days: Sequence[Day], rounds: int) -> float:
        """Give the seconds for a wave of careful days, with a margin."""
        margin = _MARGIN * self._careful / self._foreseen if self._foreseen else _FIRST_MARGIN
        return margin * self._wave(days, rounds)

    def brief(self, day: Day) -> float:
        return self._seconds[day[0]].get(day[1], self._usual[day[0]])

    def _wave(self, days: Sequence[Day], rounds: int) -> float:
        """The longest days start first, each on the worker that is free soonest."""
        more = [t.week_work(rounds) / t.week_work(self._brief) - 1 for t in self._trials]
        # A slow day's rounds are slowed less than its first descent is.
        each = [
            brief + more[day[0]] * math.sqrt(brief * self._usual[day[0]])
            for day in days
            for brief in [self.brief(day)]
        ]
        ends = np.zeros(self._workers)
        for seconds in sorted(each, reverse=True):
            ends[ends.argmin()] += seconds
        return float(ends.max())
