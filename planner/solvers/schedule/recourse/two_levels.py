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
from planner.solvers.engine.parallel.workers import Workers
from planner.solvers.schedule.recourse.careful_days import CarefulDays, Draws, common_falls
from planner.solvers.schedule.recourse.day_times import Day, DayTimes, timed_day
from planner.solvers.schedule.recourse.effort import SCORING, scoring_cutoff, usual_rounds
from planner.solvers.schedule.recourse.estimates import as_evaluation, cheapest, sampling_of
from planner.solvers.schedule.recourse.levels import LEVELS, brief_rounds, level_work
from planner.solvers.schedule.recourse.pace import Pace
from planner.solvers.schedule.recourse.scored import ScoredLevels
from planner.solvers.schedule.recourse.strata import Picked, nominal_weight, picked_weeks
from planner.solvers.schedule.recourse.unscored import unscored
from planner.solvers.schedule.recourse.weeks import Tally, Trial, load_kernels

_MEMORY = 10.0
"""This many seconds of earlier timings count, so that one busy week does not set the pace."""


class TwoLevels:
    """Route in waves. A wave that overruns is dropped whole, since its quiet days end first."""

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
        self._picked = picked_weeks(trials[0], self._whole(LEVELS.most_weeks))
        self._going_on = list(range(len(trials)))
        load_kernels(trials[0])
        self.pace = Pace(workers, deadline, scoring_cutoff(trials[0], deadline))
        self._times = DayTimes(trials, self.brief, workers.count, self.pace.rate)

    def run(self, choosing: bool = False, share: float = 1.0) -> list[Evaluation]:
        """When `choosing` under a time limit, all but the cheapest get a few brief weeks alone.

        With a `share` of the usual work, the weeks are halved, and careful days get a fair effort.
        """
        days, weeks, rounds = LEVELS.most_days, LEVELS.most_weeks, self.usual
        if share < 1:
            weeks, rounds = weeks // 2, 100 * int(LEVELS.fair_effort * self.usual / 100)
        if not self.deadline.limited:
            work = share * SCORING.unlimited_work / 2 * len(self.trials)
            days = int(
                np.clip(work / self._work(0, 1, max(rounds, self.brief)), LEVELS.enough_days, days)
            )
        return self._run(weeks, days, rounds, choosing and self.deadline.limited)

    def run_like(
        self, other: Evaluation, weeks: int, days: int, times: int = 1
    ) -> list[Evaluation]:
        """Route up to so many of the other's weeks and careful days, and `times` its rounds."""
        numbers, strata = other.sampling.numbers, other.sampling.strata
        assert numbers is not None and strata is not None
        self.brief, self._picked = times * other.effort.brief_rounds, Picked(numbers, strata)
        self._times = DayTimes(self.trials, self.brief, self.workers.count, self.pace.rate)
        return self._run(weeks, days, times * other.effort.rounds, choosing=False)

    def _run(self, weeks: int, days: int, rounds: int, choosing: bool) -> list[Evaluation]:
        scored, weeks = self.scored, self._whole(weeks)
        done = [len(total.orders) for total in scored.brief]
        if len(set(done)) > 1:  # The run that is resumed had chosen.
            self._going_on = [done.index(max(done))]
        with suppress(OutOfTime):
            if not scored.rounds:
                self._route_weeks(weeks, choosing)
                scored.rounds = self._careful_rounds(rounds)
            self._route_days(days)
        if not scored.draws[0]:
            return self._withheld(LEVELS.enough_weeks)
        found = self._corrected()
        distances = [found[number].estimate("distance") for number in self._going_on]
        # More time would bring no further real weeks.
        improvable = self._weeks_done < weeks and not self.trials[0].orders
        if improvable and any(x.half_width > LEVELS.widest * x.mean for x in distances):
            return self._withheld(LEVELS.most_weeks)
        return found

    def _route_weeks(self, weeks: int, choosing: bool) -> None:
        """Raise OutOfTime unless the fewest weeks that will do are routed."""
        enough, ample = map(self.deadline.share, (LEVELS.enough_share, LEVELS.weeks_share))
        early, strata = ample.share(0.4), self._picked.strata
        fourth = np.flatnonzero(strata == 0)[LEVELS.fewest_weeks - 1]
        fewest = self._whole(1 + max(fourth, *np.unique(strata, return_index=True)[1]))
        self._more_weeks(LEVELS.fewest_to_choose, LEVELS.fewest_to_choose, self.deadline)
        if choosing and len(self._going_on) > 1:
            self._more_weeks(0, LEVELS.enough_weeks, early)
            self._going_on = [cheapest(self.trials, self.scored.brief, False, self._picked)]
            fewest = max(fewest, self._weeks_done + 1)  # That tells a resumed run of the choice.
        self._more_weeks(fewest, min(weeks, LEVELS.enough_weeks), enough)
        self._more_weeks(fewest, weeks, ample)

    def _more_weeks(self, fewest: int, most: int, deadline: Deadline) -> None:
        """Have `fewest` weeks if the whole time allows, and up to `most` by the deadline."""
        strata, fewest = self._picked.strata.tolist(), self._whole(fewest)
        while (done := self._weeks_done) < max(fewest, most):
            self.progress("Scoring on weeks that no search saw", done / LEVELS.most_weeks / 2)
            places = range(done, self._whole(max(fewest, min(most, done + LEVELS.enough_weeks))))
            ends = np.cumsum([self._times.week(self._going_on, strata, at) for at in places])
            if done and done < fewest and ends[fewest - done - 1] > self.deadline.remaining:
                raise OutOfTime
            fit = int(np.searchsorted(ends, deadline.remaining)) // self._block * self._block
            if not (count := max(fit, fewest - done) if done else self._block):
                return
            self._brief_weeks(places[:count])

    def _brief_weeks(self, places: range) -> None:
        lengths, strata = [trial.plan.shape[1] for trial in self.trials], self._picked.strata
        days = [
            (number, place * lengths[number] + day)
            for place in sorted(places, key=lambda place: -strata[place])  # The slowest first.
            for number in self._going_on
            for day in range(lengths[number])
        ]
        parts, seconds = self._routed(days, self.brief)
        self._times.note_brief(days, seconds)
        own: list[list[Tally]] = [[total] for total in self.scored.brief] or [[] for _ in lengths]
        for number, day in sorted(days):
            weight = nominal_weight(strata[day // lengths[number]]) if strata.any() else 1.0
            own[number].append(parts[number, day].weighted(weight))
        self.scored.brief = [reduce(add, each) for each in own]
        self.scored.save()

    def _careful_rounds(self, most: int) -> int:
        """Give up to `most`, as the time affords. Raises OutOfTime if too few to learn from."""
        least, samples = LEVELS.least_rise * self.brief, self._samples()
        seconds = self.deadline.remaining

        def afforded(days: int) -> int:
            rounds, drawn = max(most, least), self._not_routed(samples, (days, 0))
            while rounds > least and self._times.careful(drawn, rounds) > seconds:
                rounds = max(least, rounds * 9 // 1000 * 100)
            return rounds

        if self._times.careful(self._not_routed(samples, (LEVELS.fewest_days, 0)), least) > seconds:
            raise OutOfTime
        fair = min(afforded(LEVELS.enough_days), int(LEVELS.fair_effort * self.usual / 100) * 100)
        return max(fair, afforded(LEVELS.ample_days))

    def _route_days(self, most: int) -> None:
        scored, samples = self.scored, self._samples()

        def fits(draws: Draws) -> bool:
            days = self._not_routed(samples, draws)
            return self._times.careful(days, scored.rounds) <= self.deadline.remaining

        while (done := scored.draws[0]) < most:
            self.progress("Routing some of their days with care", 0.5 + done / most / 2)
            count, tight = max(done, LEVELS.fewest_days), scored.draws[1]
            wave = max(LEVELS.enough_days, 2 * self.workers.count, done)
            if self.deadline.limited and not done:  # If this wave overran, all would be lost.
                wave = max(LEVELS.fewest_days, self.workers.count)
            while count < min(most, done + wave) and fits((count + 1, tight)):
                count += 1
            while tight < count // LEVELS.days_to_a_tight_one and fits((count, tight + 1)):
                tight += 1
            if (count, tight) == scored.draws:
                return
            watch, days = Deadline(), self._not_routed(samples, (count, tight))
            for (number, day), part in self._routed(days, scored.rounds)[0].items():
                scored.careful[number][day] = part.scores
            self._times.note_careful(days, scored.rounds, watch.elapsed)
            scored.draws = count, tight
            scored.save()

    def _not_routed(self, samples: Sequence[CarefulDays], draws: Draws) -> list[Day]:
        """Give the days of those draws that still have to be routed, the slowest first."""
        days = [
            (number, day)
            for number, sample in zip(self._going_on, samples, strict=True)
            for day in np.unique(sample.drawn(draws)).tolist()
            if day not in self.scored.careful[number]
        ]
        return sorted(days, key=self._times.brief, reverse=True)

    def _routed(self, days: Sequence[Day], rounds: int) -> tuple[dict[Day, Tally], list[float]]:
        """Give the days' tallies, and the seconds that each took."""
        tasks, work = [], 0.0
        for number, day in days:
            trial, length = self.trials[number], self.trials[number].plan.shape[1]
            scenario = int(self._picked.numbers[day // length])
            tasks.append((trial, scenario * length + day % length, rounds))
            work += trial.week_work(rounds) / length
        done = self.pace.run(work, partial(self.workers.map, timed_day, tasks), _MEMORY)
        return {day: x for day, (x, _) in zip(days, done, strict=True)}, [s for _, s in done]

    def _corrected(self) -> list[Evaluation]:
        scored, found = self.scored, self._uncorrected(Effort(self.brief, False, far_off=True))
        samples = list(
            zip(self._samples(), [scored.careful[n] for n in self._going_on], strict=True)
        )
        falls, rounds = common_falls(samples, scored.draws), scored.rounds
        for number, (sample, careful) in zip(self._going_on, samples, strict=True):
            effort = Effort(rounds, True, brief_rounds=self.brief, careful_days=len(careful))
            rough = found[number]
            better = sample.evaluation(scored.draws, careful, effort, self.usual, falls)
            moved = {m: better.mean(m) - rough.mean(m) for m in ("unserved", "distance")}
            effort = replace(
                effort,
                settled=all(
                    better.corrections[measure].below <= SCORING.settled * abs(better.mean(measure))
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

    def _samples(self) -> list[CarefulDays]:
        brief = self.scored.brief
        return [CarefulDays(self.trials[n], brief[n], self._sampling(n)) for n in self._going_on]

    def _sampling(self, number: int) -> Sampling:
        return sampling_of(self.trials[number], self.scored.brief[number], False, self._picked)

    @property
    def _weeks_done(self) -> int:
        return len(self.scored.brief[self._going_on[0]].orders) if self.scored.brief else 0

    def _whole(self, weeks: int) -> int:
        return self._block * math.ceil(weeks / self._block)

    def _work(self, weeks: int, days: int, rounds: int) -> float:
        problems = [self.trials[number].problem for number in self._going_on]
        return level_work(problems, weeks, self.brief, days, rounds)
