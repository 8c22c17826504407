"""The cost of one day of one scenario is a pure function of its content, so it can be cached."""

from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats, Ints, Records
from planner.model.problem import Problem
from planner.model.routes import MAX_DAY_ORDERS
from planner.model.travel import NO_ROAD
from planner.solvers.demand.source import CUSTOMER
from planner.solvers.engine.compiled import inlined, inner
from planner.solvers.engine.draws import mix
from planner.solvers.engine.linking import Address, address_of, call_at
from planner.solvers.routing.alns import advance
from planner.solvers.routing.arrays import NO_MATRICES, lines_of, new_fleet, periods_of
from planner.solvers.routing.data import (
    SLACK,
    STOP,
    VEHICLE,
    DayData,
    Lines,
    Uses,
    Workspace,
    new_workspace,
    sparse_zeros,
)
from planner.solvers.routing.legs import arc_length
from planner.solvers.routing.parameters import ALNS
from planner.solvers.routing.tours import clear, total_cost
from planner.solvers.schedule.recourse.caps import Room, new_room
from planner.solvers.schedule.recourse.work import day_work, problem_uses, slowness
from planner.solvers.travel.legs import MOST_FOR_MATRICES, in_space, road_extras

ENTRY = np.dtype([("key", "u8"), ("cost", "f8")])


class Prices(NamedTuple):
    """These costs need no routing."""

    first_choice: float
    wait: float
    left: float


class Instance(NamedTuple):
    """Every scenario shares these data. Costs are in units of distance."""

    fleets: Records
    vehicles: Ints
    types: Ints
    """Each of the fleets' vehicles has this index among the problem's types."""
    depots: Floats
    """Each depot is a point in space."""
    by_hour: Floats
    lines: Lines
    uses: Uses
    roads: Floats
    """Roads add this distance and these minutes, by sites by sites. It is empty without roads."""
    depot_roads: Floats
    """Roads add distance and minutes going out, and then home, as depots by sites by four."""
    penalty: float
    prices: Prices
    slowness: float
    """A day takes this many times as long to route as a plain one."""


class Scratch(NamedTuple):
    """Each task has its own scratch space and cache."""

    work: Workspace
    matrices: Floats
    stops: Records
    most_orders: int
    """There is room for a day of this many orders."""
    coordinates: Floats
    customers: Records
    """The day's customers start at entry 1."""
    booked: Ints
    """`choice.book_week` writes here what each of the week's customers took."""
    weights: Floats
    """The weights of the windows on offer are summed as zones by days."""
    room: Room
    zones: Ints
    cache: Records
    spent: Floats
    """Work is counted in units of about a microsecond, and never depends on a clock."""
    hits: Ints
    """The cache has answered for this many days."""
    router: Address
    """`advance` has this address in this process."""


def instance_of(problem: Problem) -> Instance:
    travel, vehicles = problem.travel, np.array([len(day.vehicles) for day in problem.days])
    fleets = np.zeros((len(vehicles), vehicles.max()), dtype=VEHICLE)
    types = np.zeros(fleets.shape, dtype=np.int64)
    for at, day in enumerate(problem.days):
        fleets[at, : vehicles[at]] = new_fleet(day.vehicles)
        types[at, : vehicles[at]] = [problem.vehicle_types.index(van.kind) for van in day.vehicles]
    costs, points = problem.costs, np.array([point for point, _ in problem.depots], dtype=float)
    roads = np.array(road_extras(travel, travel.sites)) if travel.sites else NO_MATRICES
    depot_roads = [
        np.concatenate([added[:, own.sites.of_depot], added[:, :, own.sites.of_depot]]).T
        for _, own in problem.depots
        if own.sites
        for added in [np.array(road_extras(travel, own.sites))]
    ]
    uses = problem_uses(problem)
    return Instance(
        fleets=fleets,
        vehicles=vehicles,
        types=types,
        depots=in_space(points, travel.geographic),
        by_hour=periods_of(problem.features),
        lines=lines_of(travel),
        uses=uses,
        roads=np.ascontiguousarray(roads, dtype=float),
        depot_roads=np.ascontiguousarray(depot_roads or NO_MATRICES, dtype=float),
        penalty=costs.unserved / costs.distance,
        prices=Prices(
            *(price / costs.distance for price in (costs.first_choice, costs.wait, costs.left))
        ),
        slowness=slowness(uses),
    )


def new_scratch(
    instance: Instance, most_orders: int, zones: int, cache_bytes: int = 0, routes: bool = True
) -> Scratch:
    """Without `routes`, the router is not compiled, and routing in this space is a TypeError."""
    # Any day might get the whole week. Pages that are never written take no memory.
    most = min(most_orders, MAX_DAY_ORDERS)
    places, work = most + len(instance.depots), new_workspace(most, instance.fleets.shape[1])
    cells = 4 * places**2 if len(instance.roads) else 2 * min(places, MOST_FOR_MATRICES) ** 2
    stops = sparse_zeros((places,), STOP)
    arrays = NO_MATRICES, stops, instance.fleets[0], instance.by_hour
    day = DayData(*arrays, 0, 0, 0, 0.0, instance.lines, instance.uses)
    return Scratch(
        work,
        np.empty(cells),
        stops,
        most,
        np.zeros((3, places)),
        np.zeros(most + 2, dtype=CUSTOMER),
        np.zeros(most_orders, dtype=np.int64),
        np.zeros((zones, len(instance.vehicles))),
        new_room(),
        np.zeros(zones, dtype=np.int64),
        np.zeros(max(1, cache_bytes // ENTRY.itemsize), dtype=ENTRY),
        np.zeros(1),
        np.zeros(1, dtype=np.int64),
        address_of(advance, day, work, 0, 0, 0.0, 0.0) if routes else Address(0, 0),
    )


@inner
def load_day(instance: Instance, scratch: Scratch, plan: Records, day: int, count: int) -> None:
    """Fill the stops for the gathered customers, and the matrices if the day has any."""
    x, y, z = scratch.coordinates[0], scratch.coordinates[1], scratch.coordinates[2]
    places = count + len(instance.depots)
    for place in range(places):
        stop = scratch.stops[place]
        if 0 < place <= count:
            customer = scratch.customers[place]
            window = plan[customer.zone, day, customer.window]
            stop.x, stop.y, stop.z, stop.order = customer.x, customer.y, customer.z, customer.entry
            stop.earliest, stop.latest = window.start, window.end + SLACK
            stop.service, stop.skills, stop.ready = (
                customer.service,
                customer.skills,
                customer.ready,
            )
            stop.sizes[0], stop.surcharge = customer.size, customer.weight
            for kind in range(instance.uses.capacities if instance.uses.pickups else 0):
                stop.pickups[kind] = customer.pickups[kind]
            for kind in range(1, instance.uses.capacities):
                stop.sizes[kind] = customer.more_sizes[kind - 1]
        else:
            point = instance.depots[max(place - count, 0)]
            stop.x, stop.y, stop.z, stop.earliest = point[0], point[1], point[2], 0.0
        x[place], y[place], z[place] = stop.x, stop.y, stop.z
    matrices, lines = loaded_day(instance, scratch, day, count).matrices, instance.lines
    for row in range(places if len(matrices) else 0):
        if scratch.work.stop[0]:  # The router will read no leg.
            return
        distance, minutes, east, north, up = (
            matrices[0, row],
            matrices[1, row],
            x[row],
            y[row],
            z[row],
        )
        for column in range(places):
            square = (x[column] - east) ** 2 + (y[column] - north) ** 2 + (z[column] - up) ** 2
            distance[column] = leg = arc_length(lines, square)
            minutes[column] = leg * lines.pace
        if len(instance.roads):
            _add_roads(instance, scratch, matrices, count, row)


@inlined
def _add_roads(
    instance: Instance, scratch: Scratch, matrices: Floats, count: int, row: int
) -> None:
    """Add what the roads do to one row of straight lines, and copy it to the transposes."""
    customers = scratch.customers
    for column in range(matrices.shape[1]):
        for way in range(2):
            added = 0.0
            if 0 < row <= count and 0 < column <= count:
                added = instance.roads[way, customers[row].site, customers[column].site]
            elif 0 < column <= count:
                added = instance.depot_roads[max(row - count, 0), customers[column].site, way]
            elif 0 < row <= count:
                added = instance.depot_roads[max(column - count, 0), customers[row].site, 2 + way]
            leg = min(max(matrices[way, row, column] + added, 0.0), NO_ROAD)
            matrices[way, row, column] = matrices[2 + way, column, row] = leg


@inlined
def loaded_day(instance: Instance, scratch: Scratch, day: int, count: int) -> DayData:
    """Give what `load_day` left in the scratch space, as the router takes it."""
    places = count + len(instance.depots)
    ways = 4 if len(instance.roads) else 2 * (places <= MOST_FOR_MATRICES)
    return DayData(
        scratch.matrices[: ways * places * places].reshape(ways, places, places),
        scratch.stops,
        instance.fleets[day],
        instance.by_hour,
        count,
        instance.vehicles[day],
        count,
        instance.penalty,
        instance.lines,
        instance.uses,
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
    cost, bank = total_cost(data, scratch.work.best), scratch.work.best.bank
    for entry in range(1, bank[0] + 1 if instance.uses.penalties else 0):
        customer = scratch.customers[bank[entry]]  # A priority steers the router, but has no price.
        cost += customer.surcharge - data.stops[bank[entry]].surcharge
    return cost


@inlined
def window_hash(plan: Records, zone: int, day: int, number: int) -> np.uint64:
    window = plan[zone, day, number]
    return mix(int(window.start * 1024), int(window.end * 1024))
