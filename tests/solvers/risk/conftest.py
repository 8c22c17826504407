"""Small random days, and their risks worked out plainly, apart from the kernels."""

import math
from dataclasses import replace
from itertools import pairwise, permutations

import numpy as np
import pytest

from planner.model.fleet import Vehicle
from planner.model.routes import Routes, RoutingProblem
from planner.solvers.promise.robust import BoundedLegs, robust_windows
from planner.solvers.risk.service import WithService
from planner.solvers.risk.traffic import Observed
from planner.solvers.routing.checker import timetable, tour_faults


def sorted_index(late, level, radius):
    """Theorem 3 of Zhang et al.: the SRI of sampled delays, after one sort."""
    late = np.sort(late)[::-1]
    count, index = len(late), radius / (1 - level)
    for k, total in enumerate(np.cumsum(late) / count + radius, start=1):
        room = 1 - level - k / count
        if room > 1e-12:
            index = max(index, total / room)
    slack = (1 - level) * index - np.maximum(late + index, 0).mean() - radius
    return index if slack > -1e-9 else math.inf


class SmallDay:
    """One-way roads that break the triangle inequality, and two unlike vehicles."""

    def __init__(self, seed, customers, booked=True):
        rng = np.random.default_rng(seed)
        shape = (customers + 1, customers + 1)
        points = rng.uniform(0, 30, (customers + 1, 2))
        distance = np.linalg.norm(points[:, None] - points, axis=2) * rng.uniform(0.9, 1.3, shape)
        minutes = distance * rng.uniform(0.8, 1.4, shape)
        spread = rng.uniform(0.05, 0.6, shape)
        self.samples = minutes * (1 + spread * (rng.exponential(size=(60, *shape)) - 1))
        self.traffic = Observed(self.samples[:30], self.samples[30:])
        self.overruns, self.reach = np.zeros((30, customers + 1)), np.zeros(customers + 1)
        earliest = rng.uniform(0, 70, customers + 1) * (rng.random(customers + 1) < 0.6) * booked
        size = rng.integers(1, 4, customers + 1).astype(float)
        total = size[1:].sum()
        self.problem = RoutingProblem(
            distance,
            minutes,
            earliest,
            earliest + rng.uniform(45, 100, customers + 1),
            rng.uniform(2, 8, customers + 1),
            size,
            (Vehicle("big", 0.8 * total, 0, 160), Vehicle("small", 0.6 * total, 8, 140)),
            1e6,
        )

    def tighten(self, minutes):
        """Each deadline is that long after the stop can first be served."""
        soonest = np.maximum(self.problem.earliest, self.problem.minutes[0])
        self.problem = replace(self.problem, latest=soonest + minutes)

    def vary_service(self, share):
        """Give service a deviation. Each stop's sampled overruns are read off one arc alone."""
        mean, places = self.problem.service, np.arange(len(self.problem.service))
        sd = share * mean * (places > 0)
        self.traffic = WithService(self.traffic, mean, sd)
        home = np.zeros_like(places)
        self.overruns = self.traffic.training(places, home).T - self.samples[:30, places, home]
        self.reach = math.sqrt(6) * sd

    def risks(self, criterion, vehicle, tour):
        problem, seen = self.problem, self.samples[:30]
        tails, heads = [0, *tour[:-1], tour[-1]], [*tour, 0]
        service = np.array([0, *problem.service[list(tour)]])
        earliest = np.array([*problem.earliest[list(tour)], vehicle.opens])
        latest = np.array([*problem.latest[list(tour)], vehicle.closes])
        width = np.array([criterion.width] * len(tour) + [vehicle.closes - vehicle.opens])
        legs = seen[:, tails, heads] + service
        if criterion.name == "robust-window":
            low, high = legs.min(0) - self.reach[tails], legs.max(0) + self.reach[tails]
            bounded = BoundedLegs(legs.mean(0), low, high, vehicle.opens, earliest)
            _, late, early = robust_windows(bounded, width, earliest, latest)
            return list(late + early)
        legs = legs + self.overruns[:, tails]
        starts, risks = vehicle.opens, []
        for k in range(len(heads)):
            starts = np.maximum(starts + legs[:, k], earliest[k])
            late = starts - latest[k]
            if criterion.name == "sri":
                radius = criterion.radius * (k + 1) ** (1 - 1 / criterion.norm)
                levels = np.broadcast_to(criterion.service_level, len(problem.size))
                risks.append(sorted_index(late, levels[heads[k]], radius))
            elif criterion.name == "probability":
                risks.append((late > 0).mean())
            elif criterion.name == "lateness":
                risks.append(np.maximum(late, 0).mean())
            else:
                opens = np.clip([*starts, *starts - width[k]], earliest[k], latest[k] - width[k])
                early = opens[:, None] - starts
                risks.append(np.maximum(np.maximum(early, -early - width[k]), 0).mean(1).min())
        return risks

    def plans(self):
        """Every way to share out and order the customers that keeps the capacities."""
        problem = self.problem
        for order in permutations(range(1, problem.customers + 1)):
            for cut in range(len(order) + 1):
                tours = (order[:cut], order[cut:])
                if all(
                    sum(problem.size[place] for place in tour) <= vehicle.capacity
                    for vehicle, tour in zip(problem.vehicles, tours, strict=True)
                ):
                    arcs = (arc for tour in tours if tour for arc in pairwise((0, *tour, 0)))
                    yield Routes(tours, (), sum(problem.distance[arc] for arc in arcs))

    def punctual(self, tours):
        pairs = zip(self.problem.vehicles, tours, strict=True)
        return not any(tour_faults(self.problem, vehicle, tour) for vehicle, tour in pairs)

    def risk(self, criterion, tours):
        pairs = zip(self.problem.vehicles, tours, strict=True)
        return sum(sum(self.risks(criterion, vehicle, tour)) for vehicle, tour in pairs if tour)

    def distance(self, tours):
        pairs = zip(self.problem.vehicles, tours, strict=True)
        return sum(timetable(self.problem, vehicle, tour).distance for vehicle, tour in pairs)


@pytest.fixture(scope="session")
def small_day():
    return SmallDay


@pytest.fixture(scope="session")
def index_by_sorting():
    return sorted_index
