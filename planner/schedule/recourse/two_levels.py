"""Score many weeks briefly, and correct them from a few of their days that are routed well."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial, reduce
from operator import add

import numpy as np

from planner.model.control import Deadline, OutOfTime, Progress, no_progress
from planner.model.evaluation import Effort, Evaluation
from planner.model.sampling import Sampling
from planner.parallel.workers import Workers
from planner.schedule.recourse.careful_days import CarefulDays, common_falls
from planner.schedule.recourse.effort import SCORING, scoring_cutoff, usual_rounds
from planner.schedule.recourse.estimates import as_evaluation, busy_weeks, cheapest, sampling_of
from planner.schedule.recourse.levels import LEVELS, brief_rounds, gain_left, level_work
from planner.schedule.recourse.pace import Pace
from planner.schedule.recourse.scored import ScoredLevels
from planner.schedule.recourse.unscored import unscored
from planner.schedule.recourse.weeks import Tally, Trial, load_kernels, tally_days

_MEMORY = 2.0
"""The seconds of earlier timings that count, so that one busy week does not set the pace."""


class TwoLevels:
    """Routes in waves. A wave that overruns is dropped whole, since its quiet days end first."""

    def __init__(
        self,
        trials: Sequence[Trial],
        workers: Workers,
        deadline: Deadline,
        progress: Progress = no_progress,
        scored: ScoredLevels | None = None,
    ) -> None:
        self.trials, self.workers, self.deadline = trials, workers, deadline
        self.progress, self.scored = progress, scored or ScoredLevels(trials)
        problems = [trial.problem for trial in trials]
        self.brief, self.usual = brief_rounds(problems), max(map(usual_rounds, problems))
        self._block = trials[0].orders.weeks if trials[0].orders else 1
        """Real weeks are scored all or none."""
        self._numbers, self._odds = busy_weeks(trials[0], self._whole(LEVELS.most_weeks))
        self._going_on = list(range(len(trials)))
        load_kernels(trials[0])
        self.pace = Pace(workers, deadline, scoring_cutoff(trials[0], deadline))

    def run(self, choosing: bool = False) -> list[Evaluation]:
        """When `choosing` under a time limit, all but the cheapest get a few brief weeks alone."""
        days = LEVELS.most_days
        if not self.deadline.limited:
            work = SCORING.unlimited_work / 2 * len(self.trials)
            days = int(np.clip(work / self._work(0, 1, self.usual), LEVELS.enough_days, days))
        return self._run(LEVELS.most_weeks, days, None, choosing and self.deadline.limited)

    def run_like(self, effort: Effort, weeks: int, days: int) -> list[Evaluation]:
        """Route up to so many weeks and careful days, for the rounds of an earlier scoring."""
        self.brief = effort.brief_rounds
        return self._run(weeks, days, effort.rounds, choosing=False)

    def _run(self, weeks: int, days: int, rounds: int | None, choosing: bool) -> list[Evaluation]:
        scored, weeks = self.scored, self._whole(weeks)
        done = [len(total.orders) for total in scored.brief]
        if len(set(done)) > 1:  # The run that is resumed had chosen.
            self._going_on = [done.index(max(done))]
        with suppress(OutOfTime):
            if not scored.rounds:
                self._route_weeks(weeks, choosing)
                scored.rounds = rounds or self._careful_rounds()
            if scored.rounds and self._weeks_done >= self._whole(LEVELS.fewest_weeks):
                self._route_days(days)
        if min(len(scored.careful[number]) for number in self._going_on) < LEVELS.fewest_days:
            return self._withheld(LEVELS.enough_weeks)
        found = self._corrected()
        distances = [found[number].estimate("distance") for number in self._going_on]
        if self._weeks_done < weeks and any(
            each.half_width > LEVELS.widest * each.mean for each in distances
        ):
            return self._withheld(LEVELS.most_weeks)
        return found

    def _route_weeks(self, weeks: int, choosing: bool) -> None:
        enough, ample = map(self.deadline.share, (LEVELS.enough_share, LEVELS.weeks_share))
        fewest = self._whole(LEVELS.fewest_weeks)
        if choosing and len(self._going_on) > 1:
            self._more_weeks(LEVELS.fewest_to_choose, self.deadline)
            self._more_weeks(LEVELS.enough_weeks, ample.share(0.4))
            if self._weeks_done < LEVELS.fewest_to_choose:
                raise OutOfTime
            self._going_on = [cheapest(self.trials, self.scored.brief, False, self._odds)]
            fewest = max(fewest, self._weeks_done + 1)  # That tells a resumed run of the choice.
        self._more_weeks(fewest, self.deadline)
        self._more_weeks(min(weeks, LEVELS.enough_weeks), enough)
        self._more_weeks(weeks, ample)

    def _more_weeks(self, weeks: int, deadline: Deadline) -> None:
        """Route up to that many in all, while they fit. The first wave is tried in any case."""
        days = sum(self.trials[number].plan.shape[1] for number in self._going_on)
        while (done := self._weeks_done) < weeks:
            self.progress("Scoring on weeks that no search saw", done / LEVELS.most_weeks / 2)
            fit = int(self.pace.work_in(deadline) / self._work(1, 0, 0))
            wave = max(math.ceil(4 * self.workers.count / days), min(done, fit // 2))
            count = self._whole(min(wave, max(fit, 1), weeks - done))
            if done and count > fit:
                return
            places = range(done, done + count)
            wave_of_weeks = partial(self._brief_weeks, places)
            more = self.pace.run(self._work(count, 0, 0), wave_of_weeks, _MEMORY)
            if not done:
                self.scored.brief = more
            for number, extra in zip(self._going_on, more, strict=True) if done else ():
                self.scored.brief[number] += extra
            self.scored.save()

    def _brief_weeks(self, places: range) -> list[Tally]:
        days = [
            (number, place * length + day)
            for number in self._going_on
            for length in [self.trials[number].plan.shape[1]]
            for place in places
            for day in range(length)
        ]
        parts: dict[int, list[Tally]] = {number: [] for number in self._going_on}
        for (number, day), part in self._routed(days, self.brief).items():
            place = day // self.trials[number].plan.shape[1]
            parts[number].append(part.weighted(self._odds[place]))
        return [reduce(add, each) for each in parts.values()]

    def _careful_rounds(self) -> int:
        """Give as many as the time left affords, or 0 if that is too few to learn from."""
        work, least = self.pace.work_in(self.deadline), LEVELS.least_rise * self.brief

        def afforded(days: int) -> int:
            days, rounds = max(days, math.ceil(self.workers.count / len(self._going_on))), most
            while rounds > least and self._work(0, days, rounds) > work:
                rounds = max(least, rounds * 9 // 1000 * 100)
            return rounds

        most = max(self.usual, least)
        if self._work(0, LEVELS.fewest_days, least) > work:
            return 0
        fair = min(afforded(LEVELS.enough_days), int(LEVELS.fair_effort * self.usual))
        return max(fair, afforded(LEVELS.ample_days))

    def _route_days(self, days: int) -> None:
        scored, samples = self.scored, {number: self._sample(number) for number in self._going_on}
        a_day = self._work(0, 1, scored.rounds)
        busy = math.ceil(self.workers.count / len(self._going_on))
        while (done := len(scored.careful[self._going_on[0]])) < days:
            self.progress("Routing some of their days with care", 0.5 + done / days / 2)
            fit = int(self.pace.work_in(self.deadline) / a_day)
            wave = max(min(fit // 2 // busy, 8), 1) * busy
            count = max(min(wave, fit, days - done), LEVELS.fewest_days - done)
            if count <= 0:
                return
            drawn = {number: each.drawn(done + count).tolist() for number, each in samples.items()}
            known = {
                (number, day): score
                for number, each in drawn.items()
                for day, score in zip(each, scored.careful[number], strict=False)
            }
            new = {(n, day) for n, each in drawn.items() for day in each} - known.keys()
            # The days that left orders unserved take longest, so they start first.
            tasks = sorted(new, key=lambda t: (-scored.brief[t[0]].scores["unserved"][t[1]], t))
            work = a_day * len(tasks) / len(drawn)
            parts = self.pace.run(work, partial(self._routed, tasks, scored.rounds), _MEMORY)
            known |= {task: part.scores[0] for task, part in parts.items()}
            for number, each in drawn.items():
                scored.careful[number] = np.array([known[number, day] for day in each])
            scored.save()

    def _routed(self, days: Sequence[tuple[int, int]], rounds: int) -> dict[tuple[int, int], Tally]:
        """Each of `days` is a trial's number, and a day counted through the picked weeks."""
        tasks = []
        for number, day in days:
            length = self.trials[number].plan.shape[1]
            first = int(self._numbers[day // length]) * length + day % length
            tasks.append((self.trials[number], first, first + 1, rounds))
        return dict(zip(days, self.workers.map(tally_days, tasks), strict=True))

    def _corrected(self) -> list[Evaluation]:
        scored, found = self.scored, self._uncorrected(Effort(self.brief, False, far_off=True))
        samples = [(self._sample(number), scored.careful[number]) for number in self._going_on]
        falls, rounds = common_falls(samples), scored.rounds
        tripling = gain_left(self.brief, rounds, 3 * rounds)
        for number, (sample, careful) in zip(self._going_on, samples, strict=True):
            effort = Effort(rounds, True, brief_rounds=self.brief, careful_days=len(careful))
            rough, better = found[number], sample.evaluation(careful, effort, self.usual, falls)
            moved = {m: better.mean(m) - rough.mean(m) for m in ("unserved", "distance", "cost")}
            effort = replace(
                effort,
                settled=all(
                    tripling * abs(moved[measure]) <= SCORING.settled * abs(better.mean(measure))
                    for measure in ("distance", "cost")
                ),
                fewer_rounds=self.brief,
                unserved_moved=moved["unserved"],
                distance_moved=moved["distance"],
            )
            found[number] = replace(better, effort=effort, cut_short=self.pace.cut_short)
        return found

    def _withheld(self, weeks: int) -> list[Evaluation]:
        """Say how long that many weeks would take, with enough careful days."""
        rounds = max(int(LEVELS.fair_effort * self.usual), LEVELS.least_rise * self.brief)
        problems, weeks = [trial.problem for trial in self.trials], self._whole(weeks)
        work = level_work(problems, weeks, self.brief, LEVELS.enough_days, rounds)
        seconds = self.pace.ample_seconds(work)
        if self._weeks_done < 2:
            return [unscored(problem, seconds) for problem in problems]
        return self._uncorrected(Effort(self.brief, False, True, True, enough_seconds=seconds))

    def _uncorrected(self, effort: Effort) -> list[Evaluation]:
        effort = replace(effort, brief_rounds=self.brief)
        return [
            as_evaluation(trial, self.scored.brief[number], effort, self._sampling(number))
            for number, trial in enumerate(self.trials)
        ]

    def _sample(self, number: int) -> CarefulDays:
        return CarefulDays(self.trials[number], self.scored.brief[number], self._sampling(number))

    def _sampling(self, number: int) -> Sampling:
        return sampling_of(self.trials[number], self.scored.brief[number], False, self._odds)

    @property
    def _weeks_done(self) -> int:
        return len(self.scored.brief[self._going_on[0]].orders) if self.scored.brief else 0

    def _whole(self, weeks: int) -> int:
        return self._block * math.ceil(weeks / self._block)

    def _work(self, weeks: int, days: int, rounds: int) -> float:
        problems = [self.trials[number].problem for number in self._going_on]
        return level_work(problems, weeks, self.brief, days, rounds)
