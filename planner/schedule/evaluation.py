"""The figures that are reported: whole weeks that no search saw, routed with care."""

import math
from collections.abc import Sequence

import numpy as np

from planner.demand.scenarios import as_scenario
from planner.draws import stream
from planner.model.control import Deadline, Progress, no_progress
from planner.model.demand import Orders
from planner.model.evaluation import Evaluation
from planner.model.problem import Problem
from planner.model.routes import RoutingProblem, SampleDay
from planner.model.schedule import Schedule
from planner.model.search import SearchSettings
from planner.routing.checker import check
from planner.routing.solve import read_routes
from planner.schedule.days import new_desk
from planner.schedule.plans import BLANK, to_plan
from planner.schedule.prepared import prepared
from planner.schedule.scoring import new_scores, score_days
from planner.schedule.weeks import TASK_WORK, Tally, Trial, as_evaluation, tallies
from planner.schedule.workers import Workers
from planner.travel.legs import matrices

_SETTLED = 0.03
_TOO_SMALL_TO_SHOW = 0.01
_MOST_TRIPLINGS = 3
_FEWEST_WEEKS = 30
_REPLAY_DRAWS = 10


def evaluate(
    cases: Sequence[tuple[Problem, Schedule]],
    settings: SearchSettings,
    *,
    seed: int,
    workers: Workers,
    deadline: Deadline,
    progress: Progress = no_progress,
) -> list[Evaluation]:
    """Each schedule on the same fresh scenarios, at one effort. Rules are not checked."""
    fresh = stream(seed, "evaluation")
    trials = [Trial(problem, to_plan(problem, schedule), fresh) for problem, schedule in cases]
    weeks = settings.final_scenarios or usual_weeks(cases[0][0])
    totals, rounds, settled = _Scoring(trials, workers, deadline, progress).run(weeks, 1, settings)
    return [
        as_evaluation(t.problem, total, rounds, settled)
        for t, total in zip(trials, totals, strict=True)
    ]


def replay(
    problem: Problem,
    schedule: Schedule,
    orders: Orders,
    settings: SearchSettings,
    *,
    seed: int,
    workers: Workers,
    deadline: Deadline,
    progress: Progress = no_progress,
) -> Evaluation:
    """One entry for each real week: its mean over several draws of the day rankings."""
    trial = Trial(problem, to_plan(problem, schedule), stream(seed, "replay"), orders)
    wanted = settings.final_scenarios or min(usual_weeks(problem), _REPLAY_DRAWS * orders.weeks)
    weeks = math.ceil(wanted / orders.weeks) * orders.weeks
    scoring = _Scoring([trial], workers, deadline, progress)
    [total], rounds, settled = scoring.run(weeks, orders.weeks, settings)
    return as_evaluation(problem, total, rounds, settled, len(total.orders) // orders.weeks)


def usual_weeks(problem: Problem) -> int:
    return int(np.clip(100_000 / (prepared(problem).town.weekly_orders + 1), _FEWEST_WEEKS, 400))


def usual_rounds(problem: Problem) -> int:
    return 100 * math.ceil(min(25 * prepared(problem).orders_a_day + 1, 10_000) / 100)


class _Scoring:
    """Finds the routing effort on a pilot, then scores as many weeks as time allows."""

    def __init__(
        self, trials: Sequence[Trial], workers: Workers, deadline: Deadline, progress: Progress
    ) -> None:
        self.trials, self.workers, self.deadline, self.progress = (
            trials,
            workers,
            deadline,
            progress,
        )
        self.rate = 300_000.0 * workers.count
        """Work done in a second: a slow guess, until some has been timed."""

    def run(
        self, weeks: int, block: int, settings: SearchSettings
    ) -> tuple[list[Tally], int, bool]:
        """Weeks are scored in whole blocks."""
        rounds = settings.final_rounds or max(usual_rounds(t.problem) for t in self.trials)
        fewest = min(weeks, block * math.ceil(_FEWEST_WEEKS / block))
        pilot = min(weeks, max(fewest, weeks // 4 // block * block))
        if self.deadline.limited:
            self._time_a_little(rounds)
        if self.deadline.limited and not settings.final_rounds:
            while rounds > 0 and not self._affords(max(pilot, weeks // 2), rounds):
                rounds = rounds * 2 // 3
        first = pilot if self._affords(pilot, rounds) else max(block, min(2, weeks))
        totals, settled = self._score(range(first), rounds), False
        for _ in range(0 if settings.final_rounds else _MOST_TRIPLINGS):
            if not (rounds and self._affords(first + weeks // 8, 3 * rounds)):
                break
            self.progress("Finding the routing effort", 0.0)
            tripled = self._score(range(first), 3 * rounds)
            if settled := all(map(_agree, totals, tripled)):
                break
            if not self._affords(weeks // 2 - first, 3 * rounds):
                break
            totals, rounds = tripled, 3 * rounds
        while (done := len(totals[0].orders)) < weeks:
            self.progress("Scoring on weeks that no search saw", done / weeks)
            wave = 4 * TASK_WORK * self.workers.count / self._week_work(rounds)
            count = min(block * math.ceil(max(wave, self.workers.count) / block), weeks - done)
            while count and not self._affords(count, rounds):
                count = count // 2 // block * block
            if not count:
                break
            more = self._score(range(done, done + count), rounds)
            totals = [total + extra for total, extra in zip(totals, more, strict=True)]
        return totals, rounds, settled

    def _time_a_little(self, rounds: int) -> None:
        """Load the kernels, then time a twentieth of what the guess affords."""
        tallies(self.trials[:1], range(1), 0, self.workers)
        work = min(self.deadline.remaining / 20, 0.2) * self.rate
        while rounds and self._week_work(rounds) * self.workers.count > work:
            rounds //= 2
        if weeks := min(int(work / self._week_work(rounds)), 200):
            self._score(range(weeks), rounds)

    def _week_work(self, rounds: int) -> float:
        return sum(trial.week_work(rounds) for trial in self.trials)

    def _affords(self, weeks: int, rounds: int) -> bool:
        return 1.1 * weeks * self._week_work(rounds) / self.rate + 0.02 <= self.deadline.remaining

    def _score(self, numbers: range, rounds: int) -> list[Tally]:
        watch = Deadline()
        totals = tallies(self.trials, numbers, rounds, self.workers)
        # Short calls are mostly overhead, so they count for little.
        seconds = max(watch.elapsed - 0.01, 0.005)
        self.rate = (len(numbers) * self._week_work(rounds) + 0.02 * self.rate) / (seconds + 0.02)
        return totals


def _agree(usual: Tally, tripled: Tally) -> bool:
    return all(
        abs(one.mean() - other.mean()) <= max(_SETTLED * one.mean(), _TOO_SMALL_TO_SHOW)
        for one, other in [(usual.unserved, tripled.unserved), (usual.distance, tripled.distance)]
    )


def sample_days(problem: Problem, schedule: Schedule, seed: int) -> tuple[SampleDay, ...]:
    """The routes of one fresh week of middling volume, each day passed by the checker."""
    trial = Trial(problem, to_plan(problem, schedule), stream(seed, "evaluation"))
    drawn = trial.draw([int(np.argsort(trial.draw(range(5)).weeks["count"])[2])])
    week, plan, shared = as_scenario(problem, drawn, 0), trial.plan, prepared(problem).shared
    desk, scores = new_desk(shared, len(week.zone), len(plan)), new_scores(drawn, plan)
    offered = (plan["end"] != BLANK)[week.zone[:, None], week.ranking]
    chosen = week.ranking[np.arange(len(offered)), offered.argmax(axis=1)]
    rounds, days = min(usual_rounds(problem), 2000), []
    for index, day in enumerate(problem.days):
        score_days(shared, drawn, desk, plan, rounds, scores, index, index + 1)
        members = np.flatnonzero((chosen == index) & offered.any(axis=1))
        points = np.vstack([problem.depot, week.point[members]])
        sites = np.append(shared.depot_site, drawn.customers["site"][members])
        windows = plan[week.zone[members], index]
        routing = RoutingProblem(
            *matrices(problem.travel, points, sites),
            earliest=np.append(day.opens, windows["start"]),
            latest=np.append(day.closes, windows["end"]),
            service=np.append(0.0, week.service[members]),
            size=np.append(0.0, week.size[members]),
            vehicles=day.vehicles,
            penalty=problem.costs.unserved / problem.costs.distance,
        )
        routes = read_routes(desk.work.best, len(day.vehicles))
        if faults := check(routing, routes):
            raise RuntimeError(f"The router made a route that is not feasible: {faults[0]}")
        days.append(SampleDay(day.name, points, routing, routes))
    return tuple(days)
