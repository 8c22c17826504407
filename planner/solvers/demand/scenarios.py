"""Weeks are sampled so that scenario k depends on the seed and k alone: any worker can make it."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats, Ints, Records
from planner.model.demand import Grid, Scenario
from planner.model.problem import Problem
from planner.solvers.demand.behaviour import Logit, logit
from planner.solvers.demand.source import CUSTOMER, Source, source
from planner.solvers.engine.compiled import inlined, lean_kernel
from planner.solvers.engine.draws import (
    Generator,
    below,
    exponential,
    generator,
    mix,
    normal,
    uniform,
)

WEEK = np.dtype(
    [
        ("first", "i8"),  # its slice of the sample's customers
        ("count", "i8"),
        ("name", "u8"),  # the hash of its seed and number, or of a real week and its draw
        ("volume", "i8"),  # its entry in the source's volumes
        ("behaviour", "i8"),
    ]
)
GOLDEN = (math.sqrt(5) - 1) / 2


class Sample(NamedTuple):
    weeks: Records
    customers: Records
    tastes: Records
    """A customer's entry is its week's `first` plus its own `number`. No schedule changes it."""


def sample(origin: Source, seed: int, numbers: Sequence[int]) -> Sample:
    """Draw those scenarios. Any run of numbers covers the law of the volume evenly, by strata."""
    return _filled(origin, sized_weeks(origin, seed, numbers), replayed=False)


def sized_weeks(origin: Source, seed: int, numbers: Sequence[int]) -> Records:
    """Give the weeks of those scenarios without their customers, which takes next to no time."""
    weeks = np.zeros(len(numbers), dtype=WEEK)
    _size_weeks(origin, weeks, np.asarray(numbers, dtype=np.int64), seed, generator())
    weeks["behaviour"] = np.asarray(numbers) % len(origin.logit.odds)
    return weeks


def real_weeks(origin: Source, seed: int, numbers: Sequence[int]) -> Sample:
    """Replay the real weeks in turn, with new tastes and turns each time that they come round."""
    weeks = np.zeros(len(numbers), dtype=WEEK)
    weeks["volume"] = np.argsort(origin.volumes["week"])[np.asarray(numbers) % len(origin.volumes)]
    weeks["count"] = origin.volumes["orders"][weeks["volume"]]
    weeks["name"] = seed + np.asarray(numbers)
    weeks["behaviour"] = sum(np.divmod(numbers, len(origin.volumes))) % len(origin.logit.odds)
    drawn = _filled(origin, weeks, replayed=True)
    # The history is sorted by zone, and where days fill up, its last zones would always lose.
    for first, count, name in weeks[["first", "count", "name"]].tolist():
        week, turns = slice(first, first + count), np.random.default_rng(name).permutation(count)
        drawn.customers["number"][week] = turns
        drawn.tastes[first + turns] = drawn.tastes[week].copy()
    return drawn


def scenario(problem: Problem, seed: int, number: int) -> Scenario:
    return as_scenario(problem, sample(source(problem), seed, [number]), 0)


def as_scenario(problem: Problem, drawn: Sample, index: int) -> Scenario:
    """Give one week of a sample of the problem's own demand, as plain data."""
    first, count, behaviour = drawn.weeks[["first", "count", "behaviour"]][index]
    customers, model = drawn.customers[first : first + count], logit(problem)
    tastes = drawn.tastes[first + customers["number"]]
    return Scenario(
        zone=customers["zone"].astype(np.int64),
        point=points_of(problem, customers),
        size=customers["size"].copy(),
        service=customers["service"].copy(),
        keys=tastes["keys"][:, : len(problem.days)],
        waits=model.waits[tastes["ordered"]],
        appeal=model.appeal[behaviour, tastes["ordered"]],
        least_appeal=tastes["least_appeal"],
    )


def points_of(problem: Problem, customers: Records) -> Floats:
    """Locate customers from the problem's own demand, in the config's coordinates."""
    origin = problem.demand.source
    if isinstance(origin, Grid):
        return np.column_stack([customers["x"], customers["y"]])
    return np.asarray(origin.point[customers["entry"]])


def _filled(origin: Source, weeks: Records, replayed: bool) -> Sample:
    weeks["first"], count = weeks["count"].cumsum() - weeks["count"], weeks["count"].sum()
    taste = np.dtype(
        [
            ("keys", "f8", origin.logit.order_chance.shape),  # as in `Scenario`, and so is the next
            ("least_appeal", "f8"),
            ("pick", "f8"),  # from 0 to 1: chooses among the windows of one day
            ("zone", "i4"),
            ("ordered", "i4"),
        ]
    )
    drawn = Sample(weeks, np.empty(count, dtype=CUSTOMER), np.zeros(count, dtype=taste))
    _draw_customers(origin, drawn, replayed, generator())
    return drawn


@lean_kernel
def _size_weeks(origin: Source, weeks: Records, numbers: Ints, seed: int, rng: Generator) -> None:
    rng[0] = seed
    offset = uniform(rng)
    for index in range(len(weeks)):
        week, quantile = weeks[index], (offset + numbers[index] * GOLDEN) % 1.0
        entry = 0
        while entry < len(origin.volumes) - 1 and origin.volumes[entry].at_most <= quantile:
            entry += 1
        rng[0] = week.name = mix(seed, numbers[index])
        count = origin.volumes[entry].count + origin.volume_sd * normal(rng) + uniform(rng)
        week.count, week.volume = max(0, int(count)), entry


@lean_kernel
def _draw_customers(origin: Source, drawn: Sample, replayed: bool, rng: Generator) -> None:
    for week in drawn.weeks:
        real = origin.volumes[week.volume]
        for index in range(week.count):
            # A stream for each customer, so that variants of a problem share what they can.
            rng[0] = mix(week.name, index)
            entry = real.first + index
            while not replayed:
                if uniform(rng) < origin.own_share and real.orders:
                    entry = real.first + below(rng, real.orders)
                else:
                    entry = below(rng, len(origin.pool))
                if not len(origin.kept) or uniform(rng) < origin.kept[origin.pool[entry].zone]:
                    break
            draw_customer(origin, entry, rng, drawn.customers, week.first + index)
            customer = drawn.customers[week.first + index]
            taste = drawn.tastes[week.first + index]
            taste.zone, taste.ordered = customer.zone, customer.ordered if replayed else -1
            _draw_taste(origin.logit, week.behaviour, rng, drawn.tastes, week.first + index)
            customer.number, customer.ordered = index, taste.ordered


@inlined
def draw_customer(
    origin: Source, entry: int, rng: Generator, customers: Records, index: int
) -> None:
    """Copy an entry of the pool, and draw whatever it leaves open."""
    customers[index] = origin.pool[entry]
    customer = customers[index]
    customer.x += origin.cell * uniform(rng)
    customer.y += origin.cell * uniform(rng)
    if math.isnan(customer.size):
        customer.size = _amount(origin.size, rng)
    if math.isnan(customer.service):
        customer.service = _amount(origin.service, rng)


@inlined
def _amount(law: tuple[float, float], rng: Generator) -> float:
    mean, sd = law
    while sd:
        value = mean + sd * normal(rng)
        if value >= 0:
            return value
    return mean


@inlined
def _draw_taste(model: Logit, behaviour: int, rng: Generator, tastes: Records, index: int) -> None:
    """Draw the logit's Gumbel numbers as exponential times over weights: the least time wins.

    Whether leaving wins does not depend on which window is best, so it has a draw of its own.
    """
    taste = tastes[index]
    for day in range(model.waits.shape[1]):
        taste.keys[day] = exponential(rng)
    taste.pick, ball = uniform(rng), uniform(rng)
    taste.least_appeal = model.leave * ball / (1 - ball)
    if taste.ordered < 0:
        taste.ordered, ball, last = 0, uniform(rng), len(model.order_chance) - 1
        while taste.ordered < last and ball >= model.order_chance[taste.ordered]:
            ball -= model.order_chance[taste.ordered]
            taste.ordered += 1
    for day in range(model.waits.shape[1]):
        taste.keys[day] /= model.odds[behaviour, taste.ordered, day]
