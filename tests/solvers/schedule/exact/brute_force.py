"""Every route and every schedule, costed by the plain checker alone."""

import functools
import itertools
import math

import numpy as np

from planner.model.routes import RoutingProblem
from planner.solvers.routing.checker import timetable, tour_faults
from planner.solvers.travel.legs import matrices


def brute_day(day):
    """Every tour of every vehicle, and every way to combine them."""
    customers = range(1, day.customers + 1)
    tours = [
        t for size in range(len(customers) + 1) for t in itertools.permutations(customers, size)
    ]
    best = {frozenset(): 0.0}
    for vehicle in day.vehicles:
        own = {}
        for tour in tours:
            if not tour_faults(day, vehicle, tour):
                distance = timetable(day, vehicle, tour).distance
                own[frozenset(tour)] = min(distance, own.get(frozenset(tour), math.inf))
        for (one, first), (two, second) in itertools.product(list(best.items()), own.items()):
            if not one & two:
                best[one | two] = min(first + second, best.get(one | two, math.inf))
    return min(cost + day.penalty * (day.customers - len(served)) for served, cost in best.items())


def brute_schedules(problem, sample):
    """The mean cost of every schedule, by its zones' sets of windows."""
    costs = problem.costs

    @functools.cache
    def day_cost(week, day, booked):
        members = [customer for customer, _ in booked]
        routing = RoutingProblem(
            *matrices(problem.travel, np.vstack([problem.depot, week.point[members]])),
            np.array([0, *(window.start for _, window in booked)]),
            np.array([0, *(window.end for _, window in booked)]),
            np.append(0, week.service[members]),
            np.append(0, week.size[members]),
            day.vehicles,
            costs.unserved / costs.distance,
        )
        return costs.distance * brute_day(routing)

    def week_cost(week, schedule):
        booked, paid = {day: [] for day in problem.days}, 0
        for customer, zone in enumerate(week.zone):
            offered = {w.day: w for w in schedule[zone]}
            weights = {
                d: problem.customers.time_weight(offered[day.name].start)
                for d, day in enumerate(problem.days)
                if day.name in offered
            }
            paid -= costs.first_choice * (week.keys[customer].argmin() in weights)
            appeal = sum(week.appeal[customer, d] * weight for d, weight in weights.items())
            if appeal < week.least_appeal[customer]:
                paid += costs.left
                continue
            _, d = min((week.keys[customer, d] / weight, d) for d, weight in weights.items())
            booked[problem.days[d]].append((customer, offered[problem.days[d].name]))
            paid += costs.wait * week.waits[customer, d]
        return paid + sum(day_cost(week, day, tuple(found)) for day, found in booked.items())

    options = [
        [
            frozenset(windows)
            for days in zone.day_sets
            for windows in itertools.product(
                *([w for w in zone.candidates if w.day == d] for d in days)
            )
        ]
        for zone in problem.zones
    ]
    return {
        schedule: sum(week_cost(week, schedule) for week in sample) / len(sample)
        for schedule in itertools.product(*options)
    }
