"""Route every day of a sample under one plan, and record what happened."""

from typing import NamedTuple

import numpy as np

from planner.compiled import inlined, lean_kernel
from planner.demand.scenarios import Sample
from planner.draws import mix
from planner.model.arrays import Floats, Records
from planner.schedule.recourse.days import Instance, Scratch, load_day, route_loaded
from planner.schedule.recourse.lateness import Factors, drive
from planner.schedule.recourse.plans import days_of

_FIGURES = "cost orders unserved distance minutes load firsts tours late overruns"
DAY = np.dtype([(name, "f8") for name in _FIGURES.split()])


class Scores(NamedTuple):
    days: Records
    """Weeks by days. A day with too many orders to route has an infinite cost."""
    zone_unserved: Floats
    """Summed over the weeks."""


def new_scores(drawn: Sample, plan: Records) -> Scores:
    return Scores(np.zeros((len(drawn.weeks), plan.shape[1]), dtype=DAY), np.zeros(len(plan)))


@inlined
def gather(drawn: Sample, scratch: Scratch, plan: Records, week: int, day: int) -> tuple[int, int]:
    """Copy out the customers who choose this day: how many, and how many rank it first."""
    for zone in range(len(plan)):
        scratch.zones[zone] = days_of(plan, zone)
    count = firsts = 0
    first, room = drawn.weeks[week].first, len(scratch.stops)
    for index in range(first, first + drawn.weeks[week].count):
        customer = drawn.customers[index]
        above = (np.int64(customer.above) >> (8 * day)) & 255
        if scratch.zones[customer.zone] & (above | 1 << day) == 1 << day:
            count += 1
            firsts += above == 0
            scratch.customers[min(count, room)] = customer
    return count, firsts


@lean_kernel
def score_days(
    instance: Instance,
    traffic: Factors,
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
    best = scratch.work.best
    for index in range(first, last):
        week, day = divmod(index, plan.shape[1])
        score = scores.days[week, day]
        count, score.firsts = gather(drawn, scratch, plan, week, day)
        score.orders = count
        if count >= len(scratch.stops):
            score.cost = np.inf
            continue
        load_day(instance, scratch, plan, day, count)
        scratch.work.rng[0] = mix(drawn.weeks[week].name, day)
        score.cost = route_loaded(instance, scratch, day, count, rounds)
        score.cost -= instance.first_choice * score.firsts
        score.unserved = best.bank[0]
        for entry in range(1, best.bank[0] + 1):
            scores.zone_unserved[scratch.customers[best.bank[entry]].zone] += 1
        for vehicle in range(instance.vehicles[day]):
            tour = best.tours[vehicle]
            score.distance += tour.distance
            score.load += tour.load
            for position in range(tour.length + 1):
                visit = best.visits[vehicle, position]
                score.minutes += visit.minutes + scratch.stops[visit.place].service
            score.tours += tour.length > 0
            if tour.length and len(traffic.leg):
                late, overrun = drive(traffic, scratch.stops, best, vehicle, scratch.work.rng)
                score.late += late
                score.overruns += overrun
