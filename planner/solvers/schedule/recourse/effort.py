"""Decide how many weeks to score, and for how many rounds, and route them all alike."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import numpy as np

from planner.model.control import Deadline, OutOfTime, Progress
from planner.model.evaluation import Effort
from planner.model.problem import Problem
from planner.model.search import SearchSettings
from planner.solvers.engine.parallel.workers import Workers
from planner.solvers.schedule.recourse.estimates import cheapest
from planner.solvers.schedule.recourse.levels import LEVELS, brief_rounds, level_work
from planner.solvers.schedule.recourse.pace import Pace, work_a_second
from planner.solvers.schedule.recourse.prepared import prepared, week_work
from planner.solvers.schedule.recourse.scored import Pass, Scored
from planner.solvers.schedule.recourse.weeks import Tally, Trial, load_kernels, tallies
from planner.solvers.schedule.recourse.work import TASK_WORK


@dataclass(frozen=True)
class ScoringParameters:
    settled: float = 0.03
    """Three times the rounds may move a settled figure by at most this share."""
    too_small_to_show: float = 0.01
    most_triplings: int = 3
    always_afforded: int = 150_000
    """This much work is done however short the time limit, so a small town always gets figures."""
    usual_share: float = 0.12
    """Scoring usually takes up to this share of a time limit."""
    most_share: float = 0.3
    """Scoring takes more than usual only where the figures would otherwise be poor."""
    stated_share: float = 0.8
    """Scoring takes at most this share for weeks or rounds that the config states."""
    unlimited_work: float = 2e8
    """Each schedule gets this much work where there is no time limit."""
    grace: float = 0.6
    """Scoring is abandoned this many seconds past its deadline."""
    small_town_seconds: float = 1.0
    """The work that is always afforded may take this long, however late it starts."""


SCORING = ScoringParameters()
_AMPLE_WEEKS = 20


def usual_weeks(problem: Problem) -> int:
    """A large town gets fewer weeks, since they are slow to route."""
    by_orders = np.clip(100_000 / (prepared(problem).week.weekly_mean + 1), 30, 400)
    week = week_work(problem, usual_rounds(problem))
    return int(min(by_orders, max(6, SCORING.unlimited_work / week)))


def usual_rounds(problem: Problem) -> int:
    return rounds_for(prepared(problem).orders_a_day)


def rounds_for(orders: float) -> int:
    """Give rounds that leave distance about 2% above careful routing: more an order on big days."""
    return 100 * math.ceil((orders * np.clip(orders / 4, 25, 250) + 1) / 100)


def least_rounds(problem: Problem) -> int:
    """With fewer rounds than these, distance may be over 5% too high."""
    return usual_rounds(problem) // 2


def is_stated(settings: SearchSettings) -> bool:
    """Say whether the config asks for the plain calculation, by stating its weeks or its rounds."""
    return bool(settings.final_scenarios or settings.final_rounds)


def needs_two_levels(
    problems: Sequence[Problem], settings: SearchSettings, workers: Workers, seconds: float
) -> bool:
    """Say whether the seconds, which may be infinite, afford too few weeks at usual rounds."""
    if is_stated(settings) or all(map(_is_small, problems)):
        return False
    rounds = max(map(usual_rounds, problems))
    work = SCORING.unlimited_work * settings.scoring_share * len(problems)
    work = min(seconds * work_a_second(workers), work)
    return LEVELS.plain_weeks * sum(week_work(each, rounds) for each in problems) > work


def scoring_seconds(
    problems: Sequence[Problem],
    settings: SearchSettings,
    workers: Workers,
    seconds: float,
    most_share: float = SCORING.most_share,
) -> float:
    """Say how many of the seconds a search must keep back to score a schedule for each problem."""
    rounds = settings.final_rounds or max(map(usual_rounds, problems))
    least = settings.final_rounds or max(map(least_rounds, problems))
    most = (SCORING.stated_share if is_stated(settings) else most_share) * seconds

    def time_for(weeks: float, rounds: int) -> float:
        work = weeks * sum(week_work(problem, rounds) for problem in problems)
        return work / work_a_second(workers)

    wanted = time_for(2.5 * (settings.final_scenarios or usual_weeks(problems[0])), rounds)
    usual = min(wanted, SCORING.usual_share * seconds)
    if needs_two_levels(problems, settings, workers, usual):
        brief = brief_rounds(problems)
        full = level_work(problems, LEVELS.most_weeks, brief, LEVELS.ample_days, rounds)
        hopeless = time_for(LEVELS.fewest_to_choose, brief) > most
        return usual if hopeless else min(most, max(usual, full / work_a_second(workers)))
    if time_for(2, least) > most:
        return usual
    enough = time_for(2 + 1.2 * _enough_weeks(problems[0]), (rounds + 2 * least) // 3)
    return max(usual, min(wanted, enough, most))


def _is_small(problem: Problem) -> bool:
    return 2 * week_work(problem, least_rounds(problem)) <= SCORING.always_afforded


def _enough_weeks(problem: Problem) -> int:
    """Rounds are given up, down to the least, before weeks fall below this."""
    return int(np.clip(16_000 / (prepared(problem).week.weekly_mean + 1), 2, _AMPLE_WEEKS))


def scoring_cutoff(trial: Trial, deadline: Deadline) -> Deadline:
    """Give the time at which a scoring that starts now is abandoned."""
    least = SCORING.small_town_seconds if _is_small(trial.problem) else 0.0
    return Deadline(max(deadline.with_grace(SCORING.grace).remaining, least))


class Scoring:
    """Route a pilot at rising efforts until its figures settle, then as many weeks as fit."""

    def __init__(
        self,
        trials: Sequence[Trial],
        workers: Workers,
        deadline: Deadline,
        progress: Progress,
        scored: Scored | None = None,
        choosing: bool = False,
    ) -> None:
        """When `choosing`, only the figures of the cheapest trial will be reported."""
        self.choosing = choosing
        self.trials, self.workers, self.scored = trials, workers, scored or Scored(trials)
        self.deadline, self.progress = deadline, progress
        self._going_on = list(range(len(trials)))
        """Further weeks are routed for these trials only."""
        load_kernels(trials[0])
        self.pace = Pace(workers, deadline, scoring_cutoff(trials[0], deadline))

    def run(self, weeks: int, block: int, settings: SearchSettings) -> tuple[list[Tally], Effort]:
        """Route up to `weeks`, in whole blocks, for the rounds that the settings state, if any.

        Raises OutOfTime if too few weeks are done by the cutoff.
        """
        fewest, stated = min(weeks, max(block, 2)), settings.final_rounds
        enough = min(weeks, block * math.ceil(_enough_weeks(self.trials[0].problem) / block))
        triplings = 0 if stated or settings.scoring_share < 1 else SCORING.most_triplings
        effort = self.scored.effort or self._settle(weeks, block, stated, enough, fewest, triplings)
        self.scored.effort = effort
        if enough * self._week_work(effort.rounds) <= SCORING.always_afforded:
            fewest = max(fewest, enough)
        done = [len(total.orders) for total in self.scored.passes[-1].totals]
        if min(done) < max(done):  # The run that is resumed had chosen.
            self._going_on = [done.index(max(done))]
        elif self.choosing and self.deadline.limited and enough < _AMPLE_WEEKS:
            # Weeks are scarce. A few tell the trials apart, and the rest go to the cheapest.
            totals = self._more_weeks(fewest, min(weeks, max(enough // 2, 3)), block)
            self._going_on = [cheapest(self.trials, totals, plain=is_stated(settings))]
        return self._more_weeks(fewest, weeks, block), effort

    def _settle(
        self, weeks: int, block: int, stated: int | None, enough: int, fewest: int, triplings: int
    ) -> Effort:
        scored, least = self.scored, max(least_rounds(trial.problem) for trial in self.trials)

        def rounds_now() -> int:
            return stated or self._affordable_rounds(enough, fewest, least)

        self.progress("Finding the routing effort", 0.0)
        if not scored.passes:
            rounds = rounds_now()
            afforded = self._affordable_weeks(rounds)
            pilot = max(1, min(weeks // 4, afforded // 5), min(enough, afforded) // 3)
            scored.add(self._score(range(block * math.ceil(pilot / block)), rounds // 3))
        pilot = len(scored.passes[0].totals[0].orders)
        if len(scored.passes) == 1:
            scored.add(self._score(range(pilot), rounds_now()))
        wanted = max(enough, 2 * pilot) * self.deadline.limited
        with suppress(OutOfTime):
            while len(scored.passes) < 2 + triplings:
                rounds = 3 * scored.passes[-1].rounds
                if _agree(*scored.passes[-2:]) or self._affordable_weeks(rounds) < wanted:
                    break
                # With no time limit, an overloaded town would otherwise triple its way to hours.
                most = SCORING.unlimited_work / 4 * len(self.trials)
                if not self.deadline.limited and weeks * self._week_work(rounds) > most:
                    break
                scored.add(self._score(range(pilot), rounds))
        lower, upper = scored.passes[-2:]
        far_off = upper.rounds < least
        return Effort(
            upper.rounds,
            settled=_agree(lower, upper) and not far_off,
            far_off=far_off,
            withheld=far_off and not stated,
            fewer_rounds=lower.rounds,
            unserved_moved=max(_moves(lower, upper, "unserved"), key=abs),
            distance_moved=max(_moves(lower, upper, "distance"), key=abs),
        )

    def _affordable_rounds(self, enough: int, fewest: int, least: int) -> int:
        rounds = max(usual_rounds(trial.problem) for trial in self.trials)
        while rounds > least and self._affordable_weeks(rounds) < enough:
            rounds = max(least, rounds * 9 // 10)
        while rounds and self._affordable_weeks(rounds) < fewest:
            rounds = rounds * 2 // 3
        return rounds

    def _more_weeks(self, fewest: int, weeks: int, block: int) -> list[Tally]:
        rounds, totals = self.scored.passes[-1]
        # A wave has several tasks for each worker, and no task is smaller than a day.
        days = sum(self.trials[number].plan.shape[1] for number in self._going_on)
        each = max(8 * TASK_WORK / self._week_work(rounds), 4 / days)
        wave = math.ceil(each * self.workers.count / block)
        while (done := len(totals[self._going_on[0]].orders)) < weeks:
            self.progress("Scoring on weeks that no search saw", done / weeks)
            in_time = int(self.pace.work_in(self.deadline) / self._week_work(rounds))
            count = max(fewest - done, min(wave * block, in_time // block * block, weeks - done))
            if count <= 0:
                break
            try:
                more = self._score(range(done, done + count), rounds).totals
            except OutOfTime:
                # All of the wave is dropped: the weeks in it that did end are the quiet ones.
                if done < max(block, 2):
                    raise
                break
            extra = dict(zip(self._going_on, more, strict=True))
            totals = [total + extra[n] if n in extra else total for n, total in enumerate(totals)]
            self.scored.add(Pass(rounds, totals))
        return totals

    def _week_work(self, rounds: int) -> float:
        return sum(self.trials[number].week_work(rounds) for number in self._going_on)

    def _affordable_weeks(self, rounds: int) -> int:
        work = max(self.pace.work_in(self.deadline), SCORING.always_afforded)
        return int(work / self._week_work(rounds))

    def _score(self, numbers: range, rounds: int) -> Pass:
        trials = [self.trials[number] for number in self._going_on]
        wave = partial(tallies, trials, numbers, rounds, self.workers)
        return Pass(rounds, self.pace.run(len(numbers) * self._week_work(rounds), wave))


def _moves(lower: Pass, upper: Pass, measure: str) -> list[float]:
    return [
        float(getattr(after, measure).mean() - getattr(before, measure).mean())
        for before, after in zip(lower.totals, upper.totals, strict=True)
    ]


def _agree(lower: Pass, upper: Pass) -> bool:
    """Two efforts that are close together would agree whatever the truth."""
    return upper.rounds > 2.5 * lower.rounds and all(
        abs(move)
        <= max(SCORING.settled * getattr(before, measure).mean(), SCORING.too_small_to_show)
        for measure in ("unserved", "distance")
        for before, move in zip(lower.totals, _moves(lower, upper, measure), strict=True)
    )
