"""Cost a schedule as the published method does: warm routes, changed days only, and a cache."""

import hashlib
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats, Ints, Records
from planner.model.problem import Problem
from planner.solvers.demand.behaviour import Logit
from planner.solvers.demand.scenarios import Sample
from planner.solvers.engine.compiled import inlined, inner, lean_kernel
from planner.solvers.engine.linking import call_at
from planner.solvers.routing.alns import advance
from planner.solvers.routing.data import DayData, to_bank
from planner.solvers.routing.tours import total_cost
from planner.solvers.schedule.paper.parameters import PAPER
from planner.solvers.schedule.recourse.choice import book_week, choice_cost, gather
from planner.solvers.schedule.recourse.days import (
    Instance,
    Scratch,
    load_day,
    loaded_day,
    new_scratch,
)
from planner.solvers.schedule.recourse.plans import blank_plan
from planner.solvers.schedule.recourse.prepared import prepared
from planner.solvers.schedule.recourse.work import day_work

UNSERVED = -1
_SEAT = np.dtype([("day", "i8"), ("vehicle", "i8"), ("position", "i8")])
_BYTES_AN_ENTRY = 150


class Memory(NamedTuple):
    """It holds the routes of the last plan routed. `costs` and `counts` are weeks by days."""

    plan: Records
    seats: Records
    """Each of the sample's customers has a day, a vehicle and a position."""
    costs: Floats
    counts: Ints


class WarmRouter:
    """A cost depends on what was routed before, so each replication has a router of its own."""

    def __init__(self, problem: Problem, drawn: Sample, seed: int, cache_bytes: int) -> None:
        self._instance, self._logit = prepared(problem).instance, prepared(problem).logit
        self._drawn = drawn._replace(customers=drawn.customers.copy())
        # The scratch space holds copies of customers, and this is how each finds its seat again.
        self._drawn.customers["entry"] = np.arange(len(drawn.customers))
        self._scratch = new_scratch(
            self._instance, int(drawn.weeks["count"].max()), len(problem.zones)
        )
        self._scratch.work.rng[0] = seed
        shape = len(drawn.weeks), len(problem.days)
        seats = np.full(len(drawn.customers), UNSERVED, dtype=_SEAT)
        self.memory = Memory(blank_plan(problem), seats, np.zeros(shape), np.zeros(shape, np.int64))
        self._cache: dict[bytes, float] = {}
        self._room = cache_bytes // _BYTES_AN_ENTRY

    @property
    def spent(self) -> float:
        return float(self._scratch.spent[0])

    def cost(self, plan: Records) -> float:
        """Give the cost of a mean week, in units of distance."""
        key = hashlib.blake2b(plan.tobytes(), digest_size=8).digest()
        self._scratch.spent[0] += 20  # So that a search that finds only hits still ends.
        if key not in self._cache:
            if len(self._cache) > self._room:
                del self._cache[next(iter(self._cache))]
            self._cache[key] = _route(
                self._instance,
                self._logit,
                self._drawn,
                self._scratch,
                plan,
                self.memory,
                PAPER.routing_rounds,
            )
            self.memory.plan[:] = plan
        return self._cache[key]


@lean_kernel
def _route(
    instance: Instance,
    model: Logit,
    drawn: Sample,
    scratch: Scratch,
    plan: Records,
    memory: Memory,
    rounds: int,
) -> float:
    total = 0.0
    for week in range(len(drawn.weeks)):
        firsts, left, _, wait = book_week(model, drawn, scratch, plan, week)
        total += choice_cost(instance.prices, firsts, left, wait)
        for day in range(plan.shape[1]):
            count = gather(drawn, scratch, week, day)
            if count > scratch.most_orders:
                return np.inf
            if count != memory.counts[week, day] or _changed(scratch, plan, memory, day, count):
                load_day(instance, scratch, plan, day, count)
                memory.costs[week, day] = _route_warm(instance, scratch, memory, day, count, rounds)
                memory.counts[week, day] = count
            total += memory.costs[week, day]
    return total / len(drawn.weeks)


@inner
def _route_warm(
    instance: Instance, scratch: Scratch, memory: Memory, day: int, count: int, rounds: int
) -> float:
    data, work = loaded_day(instance, scratch, day, count), scratch.work
    _recall(data, scratch, memory, day)
    call_at(advance, scratch.router, (data, work, rounds, rounds, 0.0, 1.0))
    _remember(data, scratch, memory, day)
    scratch.spent[0] += day_work(count, rounds)
    return total_cost(data, work.best)


@inlined
def _changed(scratch: Scratch, plan: Records, memory: Memory, day: int, count: int) -> bool:
    for place in range(1, count + 1):
        customer, zone = scratch.customers[place].entry, scratch.customers[place].zone
        now, then = plan[zone, day, 0], memory.plan[zone, day, 0]
        if memory.seats[customer].day != day or now.start != then.start or now.end != then.end:
            return True
    return False


@inlined
def _recall(data: DayData, scratch: Scratch, memory: Memory, day: int) -> None:
    """Put those who were served on this day back in their order, and the rest in the bank."""
    trial = scratch.work.trial
    trial.bank[0] = 0
    for vehicle in range(data.vehicles):
        trial.tours[vehicle].length = 0
    for place in range(1, data.customers + 1):
        seat = memory.seats[scratch.customers[place].entry]
        if seat.day != day or seat.vehicle == UNSERVED:
            to_bank(trial, place)
            continue
        visits, tour = trial.visits[seat.vehicle], trial.tours[seat.vehicle]
        slot = tour.length = tour.length + 1
        while slot > 1:
            if (
                memory.seats[scratch.customers[visits[slot - 1].place].entry].position
                < seat.position
            ):
                break
            visits[slot].place = visits[slot - 1].place
            slot -= 1
        visits[slot].place, visits[tour.length].reload = place, 0


@inlined
def _remember(data: DayData, scratch: Scratch, memory: Memory, day: int) -> None:
    best = scratch.work.best
    for place in range(1, data.customers + 1):
        seat = memory.seats[scratch.customers[place].entry]
        seat.day, seat.vehicle = day, UNSERVED
    for vehicle in range(data.vehicles):
        for position in range(1, best.tours[vehicle].length + 1):
            seat = memory.seats[scratch.customers[best.visits[vehicle, position].place].entry]
            seat.vehicle, seat.position = vehicle, position
