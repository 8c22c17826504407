"""Score a plan on whole weeks, in tasks that any worker can run."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce
from itertools import pairwise
from operator import add

import numpy as np

from planner.model.arrays import Floats, Records
from planner.model.demand import Orders
from planner.model.errors import InputError
from planner.model.problem import Costs, Problem
from planner.model.routes import MAX_DAY_ORDERS
from planner.model.schedule import Cap, Schedule
from planner.solvers.demand.scenarios import Sample, real_weeks, sample
from planner.solvers.demand.source import source
from planner.solvers.engine.parallel.workers import Workers
from planner.solvers.schedule.recourse.caps import cap_array, cap_cells, new_room
from planner.solvers.schedule.recourse.days import Scratch, new_scratch
from planner.solvers.schedule.recourse.plans import blank_plan, to_plan, visited
from planner.solvers.schedule.recourse.prepared import prepared, week_work
from planner.solvers.schedule.recourse.scoring import new_scores, score_days
from planner.solvers.schedule.recourse.work import TASK_WORK


@dataclass(frozen=True, eq=False)
class Trial:
    """A trial scores a plan on the scenarios of a seed, or on real `orders`."""

    problem: Problem
    plan: Records
    seed: int
    orders: Orders | None = None
    caps: tuple[Cap, ...] = ()

    @classmethod
    def of(
        cls, problem: Problem, schedule: Schedule, seed: int, orders: Orders | None = None
    ) -> "Trial":
        problem = problem.with_roster(schedule.roster)
        return cls(problem, to_plan(problem, schedule), seed, orders, schedule.caps)

    def scratch(self, drawn: Sample) -> Scratch:
        instance, most = prepared(self.problem).instance, int(drawn.weeks["count"].max())
        overlapping = self.problem.counts_overlaps and any(cap.zone for cap in self.caps)
        room = new_room(cap_array(self.problem, self.plan, self.caps), overlapping)
        return new_scratch(instance, most, len(self.plan))._replace(room=room)

    def draw(self, numbers: Sequence[int]) -> Sample:
        if self.orders is None:
            drawn = sample(prepared(self.problem).demand.origin, self.seed, numbers)
        else:
            drawn = real_weeks(source(self.problem, self.orders), self.seed, numbers)
        # Neighbours then lie together in a day's matrices, which speeds a large day by a quarter.
        week = np.repeat(np.arange(len(drawn.weeks)), drawn.weeks["count"])
        by_zone = np.lexsort((drawn.customers["zone"], week))
        return drawn._replace(customers=drawn.customers[by_zone])

    def weekly_costs(self, total: "Tally") -> Floats:
        """Give each scenario's cost for a week, with that of the roster."""
        return total.cost(self.problem.costs) / self.problem.days.weeks + self.problem.roster_cost

    def week_work(self, rounds: int) -> float:
        return week_work(self.problem, rounds)


@dataclass(frozen=True, eq=False)
class Tally:
    """A tally covers a run of days, counted through the weeks, and sums zones' figures over it."""

    scores: Records
    orders: Floats
    """Each week that begins among the days has its count of orders here."""
    zone_orders: Floats
    zone_unserved: Floats
    zone_booked: Floats
    zone_wait: Floats
    caps_reached: Floats
    details: Floats
    """As in `Scores`, there is a row for each day."""

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(
            np.concatenate([self.scores, other.scores]),
            np.concatenate([self.orders, other.orders]),
            self.zone_orders + other.zone_orders,
            self.zone_unserved + other.zone_unserved,
            self.zone_booked + other.zone_booked,
            self.zone_wait + other.zone_wait,
            self.caps_reached + other.caps_reached,
            np.concatenate([self.details, other.details]),
        )

    def weighted(self, weight: float) -> "Tally":
        """Give a copy whose sums for zones and caps count that many times."""
        by_day = "scores", "orders", "details"
        sums = {name: weight * each for name, each in vars(self).items() if name not in by_day}
        return replace(self, **sums)

    @property
    def days(self) -> Records:
        """Give the scores as weeks by days."""
        return self.scores.reshape(len(self.orders), -1)

    def weekly(self, figure: str) -> Floats:
        return np.asarray(self.days[figure].sum(axis=1))

    @property
    def unserved(self) -> Floats:
        """Count each week's unserved orders, with those of zones that are offered no window."""
        offered = self.weekly("left") + self.weekly("turned_away") + self.weekly("orders")
        return self.orders - offered + self.weekly("unserved")

    @property
    def distance(self) -> Floats:
        return self.weekly("distance")

    def cost(self, costs: Costs) -> Floats:
        paid = costs.distance * (
            self.distance + self.weekly("vehicle_cost") + self.weekly("surcharge")
        )
        paid += costs.unserved * self.unserved
        paid += costs.left * self.weekly("left") + costs.wait * self.weekly("wait")
        paid += costs.turned_away * self.weekly("turned_away")
        return paid - costs.first_choice * self.weekly("firsts")


def tally(trial: Trial, numbers: range, rounds: int) -> Tally:
    length = trial.plan.shape[1]
    return tally_days(trial, numbers.start * length, numbers.stop * length, rounds)


def tally_days(trial: Trial, first: int, last: int, rounds: int) -> Tally:
    plan, ready = trial.plan, prepared(trial.problem)
    week, skipped = divmod(first, plan.shape[1])
    drawn = trial.draw(range(week, math.ceil(last / plan.shape[1])))
    scratch, end = trial.scratch(drawn), skipped + last - first
    scores = new_scores(trial.problem, drawn, plan, scratch.room)
    score_days(*ready.scoring, drawn, scratch, plan, rounds, scores, skipped, end)
    if np.isinf(scores.days["cost"]).any():
        raise InputError(
            f"{scores.days['orders'].max():,.0f} orders fall on one day, and the limit is "
            f"{MAX_DAY_ORDERS:,}. Offer more days, or plan each part of the area by itself."
        )
    counts = drawn.weeks["count"][bool(skipped) :]
    zones = drawn.customers["zone"][len(drawn.customers) - counts.sum() :]
    zone_orders = np.bincount(zones, minlength=len(plan)).astype(float)
    cells = cap_cells(trial.problem, plan, trial.caps)
    return Tally(
        scores.days.ravel()[skipped:end],
        counts.astype(float),
        zone_orders,
        np.where(visited(plan).any(axis=1), scores.zones["unserved"], zone_orders),
        scores.zones["booked"],
        scores.zones["wait"],
        np.array([scores.reached[cell] if cell else 0.0 for cell in cells]),
        scores.details[skipped:end],
    )


def load_kernels(trial: Trial) -> None:
    """Score a day on which nobody orders, so that loading is not timed as routing."""
    tally_days(replace(trial, plan=blank_plan(trial.problem), caps=()), 0, 1, 0)


def tallies(trials: Sequence[Trial], numbers: range, rounds: int, workers: Workers) -> list[Tally]:
    """Score every trial on the same weeks. How their days are cut into tasks changes no figure."""
    tasks = []
    for trial in trials:
        length, work = trial.plan.shape[1], len(numbers) * trial.week_work(rounds)
        days, first = len(numbers) * length, numbers.start * length
        parts = min(days, workers.count * math.ceil(work / TASK_WORK / workers.count))
        cuts = [first + days * part // parts for part in range(parts + 1)]
        tasks += [(trial, start, end, rounds) for start, end in pairwise(cuts)]
    done = list(zip(tasks, workers.map(tally_days, tasks), strict=True))
    return [reduce(add, (part for task, part in done if task[0] is trial)) for trial in trials]
