"""Route every day of a sample under one plan, and record what happened."""

from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats, Records
from planner.model.fleet import MAX_CAPACITIES
from planner.model.problem import Problem
from planner.solvers.demand.behaviour import Logit
from planner.solvers.demand.scenarios import Sample
from planner.solvers.engine.compiled import lean_kernel
from planner.solvers.engine.draws import mix
from planner.solvers.schedule.recourse.caps import Room
from planner.solvers.schedule.recourse.choice import book_week, gather
from planner.solvers.schedule.recourse.days import (
    Instance,
    Scratch,
    load_day,
    loaded_day,
    route_loaded,
)
from planner.solvers.schedule.recourse.lateness import Factors, drive, drive_once

_FIGURES = (
    "cost orders unserved surcharge distance vehicle_cost minutes load tours late overruns "
    "firsts left turned_away wait"
)
DAY = np.dtype([(name, "f8") for name in _FIGURES.split()])
"""The last four figures are those of the whole week, and stand on its first day."""
ZONE = np.dtype([(name, "f8") for name in ("booked", "wait", "unserved")])
USED = MAX_CAPACITIES - 1


class Scores(NamedTuple):
    days: Records
    """Scores are weeks by days. A day with too many orders to route has an infinite cost."""
    zones: Records
    """Each zone's figures are summed over the weeks."""
    reached: Floats
    """It counts the weeks in which each cap was reached, and is shaped as caps are."""
    details: Floats
    """Each day, counted through the weeks, has its further loads, and from `USED` tours by type."""


def new_details(problem: Problem, days: int) -> Floats:
    return np.zeros((days, USED + len(problem.vehicle_types)))


def new_scores(problem: Problem, drawn: Sample, plan: Records, room: Room) -> Scores:
    days = np.zeros((len(drawn.weeks), plan.shape[1]), dtype=DAY)
    return Scores(
        days,
        np.zeros(len(plan), dtype=ZONE),
        np.zeros(room.caps.shape),
        new_details(problem, days.size),
    )


@lean_kernel
def score_days(
    instance: Instance,
    traffic: Factors,
    model: Logit,
    drawn: Sample,
    scratch: Scratch,
    plan: Records,
    rounds: int,
    scores: Scores,
    first: int,
    last: int,
) -> None:
    """Score the days from `first` up to `last`, counted through the weeks.

    The last day's routes stay in the scratch space.
    """
    best, rng = scratch.work.best, scratch.work.rng
    for index in range(first, last):
        week, day = divmod(index, plan.shape[1])
        score = scores.days[week, day]
        if day == 0:
            booked = book_week(model, drawn, scratch, plan, week)
            score.firsts, score.left, score.turned_away, score.wait = booked
        elif index == first:
            book_week(model, drawn, scratch, plan, week)
        for row in range(len(scores.reached)):
            for number in range(plan.shape[2]):
                scores.reached[row, day, number] += scratch.room.left[row, day, number] <= 0
        score.orders = count = gather(drawn, scratch, week, day)
        if count > scratch.most_orders:
            score.cost = np.inf
            continue
        load_day(instance, scratch, plan, day, count)
        rng[0] = mix(drawn.weeks[week].name, day)
        score.cost = route_loaded(instance, scratch, day, count, rounds)
        for place in range(1, count + 1):
            customer = scratch.customers[place]
            scores.zones[customer.zone].booked += 1
            scores.zones[customer.zone].wait += model.waits[customer.ordered, day]
        score.unserved = best.bank[0]
        for entry in range(1, best.bank[0] + 1):
            scores.zones[scratch.customers[best.bank[entry]].zone].unserved += 1
            score.surcharge += scratch.customers[best.bank[entry]].surcharge
        data = loaded_day(instance, scratch, day, count)
        for vehicle in range(instance.vehicles[day]):
            tour = best.tours[vehicle]
            score.distance += tour.distance
            score.vehicle_cost += tour.cost
            for position in range(1, tour.length + 1):
                sizes = data.stops[best.visits[vehicle, position].place].sizes
                score.load += sizes[0]
                for kind in range(1, instance.uses.capacities):
                    scores.details[index, kind - 1] += sizes[kind]
            scores.details[index, USED + instance.types[day, vehicle]] += tour.length > 0
            score.minutes += drive_once(data, best, vehicle, traffic.leg[:0], 1.0, rng).working
            score.tours += tour.length > 0
            if tour.length and len(traffic.leg):
                late, overrun = drive(data, traffic, best, vehicle, rng)
                score.late += late
                score.overruns += overrun
