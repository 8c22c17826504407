"""The cost of one day of one scenario: a pure function of its content, so it can be cached."""

from typing import Any, NamedTuple

import numpy as np

from planner.compiled import by_kind, inlined, inner
from planner.demand.source import CUSTOMER
from planner.draws import mix
from planner.linking import Address, address_of, call_at
from planner.model.arrays import Floats, Ints, Records
from planner.model.problem import Problem
from planner.model.routes import MAX_DAY_ORDERS
from planner.model.travel import NO_ROAD
from planner.routing.alns import advance
from planner.routing.data import (
    SLACK,
    STOP,
    TOUR,
    VEHICLE,
    DayData,
    Workspace,
    new_fleet,
    new_workspace,
)
from planner.routing.parameters import ALNS
from planner.routing.rich.data import RICH_STOP, RICH_TOUR, RICH_VEHICLE, rich_fleet
from planner.routing.tours import clear, total_cost
from planner.schedule.recourse.caps import Room, new_room
from planner.schedule.recourse.rich_days import great_circle, load_needs, loaded_rich, rich_instance
from planner.schedule.recourse.work import day_work, problem_slowness
from planner.travel.legs import EARTH_KM, in_space, road_extras

ENTRY = np.dtype([("key", "u8"), ("cost", "f8")])


class Prices(NamedTuple):
    """The costs that need no routing."""

    first_choice: float
    wait: float
    left: float


class Instance(NamedTuple):
    """What every scenario shares. Costs are in units of distance."""

    fleets: Records
    vehicles: Ints
    depot: tuple[float, float, float]
    depot_site: int
    detour: float
    pace: float
    curvature: float
    extra_distance: Floats
    """What roads add between sites; empty without roads."""
    extra_minutes: Floats
    penalty: float
    prices: Prices
    slowness: float
    """How much longer than a plain day it takes to route."""
    rich: Any
    """A `RichInstance`, or None."""


class Scratch(NamedTuple):
    """One task's scratch space and cache."""

    work: Workspace
    matrices: Floats
    stops: Records
    coordinates: Floats
    customers: Records
    """The day's customers, from entry 1."""
    booked: Ints
    """What each of the week's customers took: see `choice.book_week`."""
    weights: Floats
    """Zones by days: the summed weight of the windows on offer."""
    room: Room
    depot_legs: Floats
    zones: Ints
    cache: Records
    spent: Floats
    """The work done so far, in units of about a microsecond. It never depends on a clock."""
    router: Address
    """The address of `advance` in this process."""


def instance_of(problem: Problem) -> Instance:
    travel, vehicles = problem.travel, np.array([len(day.vehicles) for day in problem.days])
    fleets = np.zeros(
        (len(vehicles), vehicles.max()), dtype=RICH_VEHICLE if problem.rich else VEHICLE
    )
    for row, day in zip(fleets, problem.days, strict=True):
        row[: len(day.vehicles)] = (rich_fleet if problem.rich else new_fleet)(day.vehicles)
    extras = road_extras(travel, travel.sites) if travel.sites else (np.zeros((0, 0)),) * 2
    x, y, z = in_space(np.array([problem.depot], dtype=float), travel.geographic)[0].tolist()
    costs = problem.costs
    return Instance(
        fleets=fleets,
        vehicles=vehicles,
        depot=(x, y, z),
        depot_site=int(travel.sites.of_depot) if travel.sites else 0,
        detour=float(travel.detour),
        pace=60 / travel.speed,
        curvature=1 / (24 * EARTH_KM**2) if travel.geographic else 0.0,
        extra_distance=np.ascontiguousarray(extras[0], dtype=float),
        extra_minutes=np.ascontiguousarray(extras[1], dtype=float),
        penalty=costs.unserved / costs.distance,
        prices=Prices(
            *(price / costs.distance for price in (costs.first_choice, costs.wait, costs.left))
        ),
        slowness=problem_slowness(problem),
        rich=rich_instance(problem, fleets) if problem.rich else None,
    )


def new_scratch(instance: Instance, most_orders: int, zones: int, cache_bytes: int = 0) -> Scratch:
    # Any day might get the whole week. Pages that are never written take no memory.
    places, rich = min(most_orders, MAX_DAY_ORDERS) + 1, instance.rich
    work = new_workspace(places - 1, instance.fleets.shape[1], tour=RICH_TOUR if rich else TOUR)
    stops, matrix = np.zeros(places, dtype=RICH_STOP if rich else STOP), np.zeros((1, 1))
    day = DayData(
        matrix, matrix, matrix, matrix, stops, instance.fleets[0], 0, 0, 0.0, rich and rich.shared
    )
    return Scratch(
        work,
        np.empty((4 if instance.extra_distance.size else 2, places**2)),
        stops,
        np.zeros((3, places)),
        np.zeros(places + 1, dtype=CUSTOMER),
        np.zeros(most_orders, dtype=np.int64),
        np.zeros((zones, len(instance.vehicles))),
        new_room(),
        np.zeros((len(rich.points) if rich else 0, places, 4)),
        np.zeros(zones, dtype=np.int64),
        np.zeros(max(1, cache_bytes // ENTRY.itemsize), dtype=ENTRY),
        np.zeros(1),
        address_of(advance, day, work, 0, 0, 0.0, 0.0),
    )


@inner
def load_day(instance: Instance, scratch: Scratch, plan: Records, day: int, count: int) -> None:
    """Fill the stops and matrices for the gathered customers."""
    x, y, z = scratch.coordinates[0], scratch.coordinates[1], scratch.coordinates[2]
    x[0], y[0], z[0] = instance.depot
    for place in range(1, count + 1):
        customer, stop = scratch.customers[place], scratch.stops[place]
        x[place], y[place], z[place] = customer.x, customer.y, customer.z
        window = plan[customer.zone, day, customer.window]
        stop.earliest, stop.latest = window.start, window.end + SLACK
        stop.service, stop.size = customer.service, customer.size
    places, detour, curvature, pace = count + 1, instance.detour, instance.curvature, instance.pace
    for row in range(places):
        distance, minutes = scratch.matrices[0, row * places :], scratch.matrices[1, row * places :]
        east, north, up = x[row], y[row], z[row]
        for column in range(places):
            square = (x[column] - east) ** 2 + (y[column] - north) ** 2 + (z[column] - up) ** 2
            distance[column] = leg = detour * great_circle(square, curvature)
            minutes[column] = leg * pace
    if instance.extra_distance.size:
        _add_roads(instance, scratch, places)
    _load_rich(instance, scratch, places)


@inlined
def _load_nothing(instance: Instance, scratch: Scratch, places: int) -> None:
    pass


@inlined
def _loaded_nothing(instance: Instance, scratch: Scratch) -> Any:
    return None


_load_rich = by_kind(_load_nothing, load_needs)
_loaded_rich = by_kind(_loaded_nothing, loaded_rich)


@inlined
def _add_roads(instance: Instance, scratch: Scratch, places: int) -> None:
    matrices = scratch.matrices
    for row in range(places):
        origin = scratch.customers[row].site if row else instance.depot_site
        for column in range(places):
            goal = scratch.customers[column].site if column else instance.depot_site
            cell, mirror = row * places + column, column * places + row
            distance = matrices[0, cell] + instance.extra_distance[origin, goal]
            minutes = matrices[1, cell] + instance.extra_minutes[origin, goal]
            matrices[0, cell] = matrices[2, mirror] = min(max(distance, 0.0), NO_ROAD)
            matrices[1, cell] = matrices[3, mirror] = min(max(minutes, 0.0), NO_ROAD)


@inlined
def loaded_day(instance: Instance, scratch: Scratch, day: int, count: int) -> DayData:
    """What `load_day` left in the scratch space, as the router takes it."""
    places, back = count + 1, len(scratch.matrices) - 2
    cells = places * places
    return DayData(
        scratch.matrices[0, :cells].reshape(places, places),
        scratch.matrices[1, :cells].reshape(places, places),
        scratch.matrices[back, :cells].reshape(places, places),
        scratch.matrices[back + 1, :cells].reshape(places, places),
        scratch.stops,
        instance.fleets[day],
        count,
        instance.vehicles[day],
        instance.penalty,
        _loaded_rich(instance, scratch),
    )


@inner
def route_loaded(instance: Instance, scratch: Scratch, day: int, count: int, rounds: int) -> float:
    """Route the loaded day from nothing, into `scratch.work.best`.

    The cost depends on the day and the workspace's generator alone.
    """
    scratch.spent[0] += instance.slowness * day_work(count, rounds)
    data, end = loaded_day(instance, scratch, day, count), 1 - 1e-9 * (rounds < ALNS.polish_from)
    clear(data, scratch.work.trial)
    call_at(advance, scratch.router, (data, scratch.work, rounds, rounds, 0.0, end))
    return total_cost(data, scratch.work.best)


@inlined
def window_hash(plan: Records, zone: int, day: int, number: int) -> np.uint64:
    window = plan[zone, day, number]
    return mix(int(window.start * 1024), int(window.end * 1024))
