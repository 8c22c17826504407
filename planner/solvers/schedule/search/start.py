"""Construct a schedule: sectors of the town take days in turn, and windows follow a tour."""

import math

import numpy as np

from planner.model.arrays import Floats, Ints, Records
from planner.model.problem import Problem
from planner.solvers.engine.draws import stream
from planner.solvers.schedule.recourse import plans
from planner.solvers.schedule.search.choices import Choices, choices, days_in, sets_of
from planner.solvers.schedule.search.further_windows import add_windows
from planner.solvers.schedule.search.parameters import SEARCH
from planner.solvers.schedule.surrogate.town import Geography, geography


def first_plan(problem: Problem, seed: int) -> Records:
    """Construct what a search returns if it is stopped at once."""
    return construct(problem, stream(seed, "start"), variety=0.0)


def construct(
    problem: Problem, seed: int, variety: float = 1.0, days_of: Records | None = None
) -> Records:
    """Each seed turns the sectors in another way, unless it keeps the `days_of` a plan.

    `variety` scales how far the number of loops and their hours may stray from the usual.
    """
    place, options, rng = geography(problem), choices(problem), np.random.default_rng(seed)
    if days_of is None:
        chosen = _choose_days(place, options, problem.days.week_days, rng)
    else:
        chosen = sets_of(options, days_of)
    visited = days_in(options.sets[chosen], len(problem.days))
    work = place.work[:, None] * options.shares[chosen].mean(axis=1) + 1e-12
    plan = plans.blank_plan(problem)
    split, reach = math.exp(0.4 * variety * rng.normal()), 1 + 0.13 * variety * rng.uniform(-1, 1)
    for index, day in enumerate(problem.days):
        zones = np.flatnonzero(visited[:, index])
        if not len(zones):
            continue
        petals = max(1, round(min(split * len(day.vehicles) ** 0.5, len(zones) / 3)))
        turns = _along_petals(place.centres[zones], work[zones, index], petals, rng)
        times = (day.opens + day.closes) / 2 + (turns - 0.5) * (day.closes - day.opens) * reach
        for zone, time in zip(zones, times, strict=True):
            windows = options.windows[zone, index, : options.counts[zone, index]]
            plan[zone, index, 0] = windows[
                np.abs(windows["start"] + windows["end"] - 2 * time).argmin()
            ]
    for index, row in enumerate(plan if problem.per_day * problem.days.weeks > 1 else ()):
        add_windows(problem, index, row, fill=problem.customers.leave > 0)
    return plan


def along(keys: Floats, work: Floats) -> Floats:
    """Place each zone's middle from 0 to 1, with the zones' work laid out in key order."""
    order = np.argsort(keys, kind="stable")
    middles = np.empty(len(keys))
    middles[order] = (work[order].cumsum() - work[order] / 2) / work.sum()
    return middles


def bearings(points: Floats, towards: Floats) -> Floats:
    """Give angles from -π to π, where 0 is the direction `towards`."""
    return np.angle((points @ [1, 1j]) * np.exp(-1j * math.atan2(towards[1], towards[0])))


def _choose_days(
    place: Geography, options: Choices, week_days: int, rng: np.random.Generator
) -> Ints:
    """Days sit round a circle by their hours, and prices balance their load in each behaviour."""
    hub = np.average(place.centres, axis=0, weights=place.work) * rng.random()
    turn = along(bearings(place.centres - hub, rng.normal(size=2)), place.work)
    # A weekday's turns in a cycle sit side by side, so a weekly zone is near all of its days.
    seats = along(np.arange(len(options.capacity), dtype=np.float64) % week_days, options.capacity)
    behaviours = options.shares.shape[1]
    apart = np.tile(((np.subtract.outer(turn, seats) + 0.5) % 1 - 0.5) ** 2, behaviours)
    shares, wanted = (
        options.shares.reshape(-1, apart.shape[1]),
        np.tile(options.capacity, behaviours),
    )
    barred, prices = np.where(options.allowed, 0, np.inf), np.zeros(len(wanted))
    best, least = np.zeros(len(turn), dtype=int), math.inf
    for step in range(SEARCH.balancing_rounds):
        chosen = ((apart + prices) @ shares.T + barred).argmin(axis=1)
        excess = place.work @ shares[chosen] / place.work.sum() - wanted
        if (miss := float(excess @ excess)) < least:
            best, least = chosen, miss
        prices += excess * 2 * (len(seats) // week_days) / (4 + step)
    return best


def _along_petals(centres: Floats, work: Floats, petals: int, rng: np.random.Generator) -> Floats:
    """Cut the zones into sectors, and go round each, from the side nearest the depot."""
    outwards = np.average(centres, axis=0, weights=work)
    edges = (np.arange(1, petals) + rng.uniform(-0.15, 0.15, petals - 1)) / petals
    petal = np.searchsorted(edges, along(bearings(centres, outwards), work))
    turns = np.zeros(len(centres))
    for number in np.unique(petal):
        inside = petal == number
        middle = np.average(centres[inside], axis=0, weights=work[inside])
        angles = bearings(centres[inside] - middle, middle) * rng.choice([-1, 1])
        turns[inside] = along(angles, work[inside])
    return turns
