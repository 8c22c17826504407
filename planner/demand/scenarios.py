"""Sampled weeks. Scenario k depends on the seed and k alone, so any worker can make it."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from planner.compiled import inlined, kernel
from planner.demand.source import CUSTOMER, Source, source
from planner.draws import Generator, below, exponential, generator, mix, normal, uniform
from planner.model.arrays import Floats, Ints, Records
from planner.model.demand import Grid, Scenario
from planner.model.problem import Problem

WEEK = np.dtype(
    [
        ("first", "i8"),  # its slice of the sample's customers
        ("count", "i8"),
        ("name", "u8"),  # the hash of its seed and number, or of a real week and its draw
        ("volume", "i8"),  # its entry in the source's volumes
    ]
)
GOLDEN = (math.sqrt(5) - 1) / 2


class Sample(NamedTuple):
    weeks: Records
    customers: Records


def sample(origin: Source, seed: int, numbers: Sequence[int]) -> Sample:
    """The scenarios with those numbers.

    Their volumes are stratified: any run of numbers covers the law of the volume evenly.
    """
    weeks = np.zeros(len(numbers), dtype=WEEK)
    _size_weeks(origin, weeks, np.asarray(numbers, dtype=np.int64), seed, generator())
    return _filled(origin, weeks, replayed=False)


def real_weeks(origin: Source, seed: int, numbers: Sequence[int]) -> Sample:
    """The source's real weeks in turn, with new day rankings each time that they come round."""
    weeks = np.zeros(len(numbers), dtype=WEEK)
    weeks["volume"] = np.argsort(origin.volumes["week"])[np.asarray(numbers) % len(origin.volumes)]
    weeks["count"] = origin.volumes["orders"][weeks["volume"]]
    weeks["name"] = seed + np.asarray(numbers)
    return _filled(origin, weeks, replayed=True)


def scenario(problem: Problem, seed: int, number: int) -> Scenario:
    return as_scenario(problem, sample(source(problem), seed, [number]), 0)


def as_scenario(problem: Problem, drawn: Sample, index: int) -> Scenario:
    """One week of a sample of the problem's own demand, as plain data."""
    first, count = drawn.weeks[["first", "count"]][index]
    customers, origin = drawn.customers[first : first + count], problem.demand.source
    if isinstance(origin, Grid):
        points = np.column_stack([customers["x"], customers["y"]])
    else:
        points = origin.point[customers["entry"]]
    shifts = np.arange(len(problem.days), dtype=np.uint64) * np.uint64(8)
    ranks = np.bitwise_count((customers["above"][:, None] >> shifts).astype(np.uint8))
    return Scenario(
        zone=customers["zone"].astype(np.int64),
        point=points,
        size=customers["size"].copy(),
        service=customers["service"].copy(),
        ranking=np.argsort(ranks, axis=1),
    )


def _filled(origin: Source, weeks: Records, replayed: bool) -> Sample:
    weeks["first"] = weeks["count"].cumsum() - weeks["count"]
    drawn = Sample(weeks, np.empty(weeks["count"].sum(), dtype=CUSTOMER))
    _draw_customers(origin, drawn, replayed, generator(), np.zeros(len(origin.day_weights)))
    return drawn


@kernel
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


@kernel
def _draw_customers(
    origin: Source, drawn: Sample, replayed: bool, rng: Generator, keys: Floats
) -> None:
    for week in drawn.weeks:
        real = origin.volumes[week.volume]
        for index in range(week.count):
            # A stream for each customer, so that variants of a problem share what they can.
            rng[0] = mix(week.name, index)
            if replayed:
                entry = real.first + index
            elif uniform(rng) < origin.own_share and real.orders:
                entry = real.first + below(rng, real.orders)
            else:
                entry = below(rng, len(origin.pool))
            draw_customer(origin, entry, rng, drawn.customers, week.first + index)
            customer = drawn.customers[week.first + index]
            customer.number, customer.above = index, _ranking(origin.day_weights, rng, keys)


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
def _ranking(weights: Floats, rng: Generator, keys: Floats) -> int:
    """Days race with exponential times, which draws them in turn in proportion to weight."""
    for day in range(len(weights)):
        keys[day] = exponential(rng) / max(weights[day], 1e-100)
    above = 0
    for day in range(len(weights)):
        for other in range(len(weights)):
            above |= int(keys[other] < keys[day]) << (8 * day + other)
    return above
