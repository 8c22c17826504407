"""Read routing instances in the VRPLIB and Solomon formats, and write their solutions."""

import math
import re
import warnings
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from vrplib.parse import parse_solomon

from planner.io.orders.instance_fleet import with_traits
from planner.io.orders.vrplib_text import BY_VEHICLE, vrplib_fields
from planner.model.arrays import Floats, Ints
from planner.model.errors import InputError
from planner.model.fleet import SIZE, Features, Vehicle
from planner.model.limits import MAX_DAY_ORDERS
from planner.model.routes import Matrix, Needs, Routes, RoutingProblem
from planner.model.travel import NO_ROAD, Travel
from planner.model.workday import Workday
from planner.solvers.routing.checker import timetables
from planner.solvers.travel.legs import MOST_FOR_MATRICES, StraightLegs, straight

ROUNDINGS = ("none", "dimacs", "nearest")

_VRPLIB = re.compile(r"^\s*(DIMENSION\s*:|[A-Z_]+_SECTION\s*:?\s*$)", re.MULTILINE)
_SOLOMON = re.compile(r"^\s*VEHICLE\s+NUMBER\s+CAPACITY", re.MULTILINE)
_TYPES = {
    "CVRP",
    "ACVRP",
    "VRP",
    "VRPTW",
    "CVRPTW",
    "MDVRP",
    "MDVRPTW",
    "SDVRPTW",
    "MTVRPTWR",
    "HFVRP",
    "PCVRPTW",
    "VRPB",
}
_COSTS = ("vehicles_fixed_cost", "vehicles_unit_distance_cost")
_OF_FLEETS = {*BY_VEHICLE, "vehicles_max_duration", "release_time", "prize", "backhaul", *_COSTS}
_KNOWN = {
    *("name", "comment", "type", "dimension", "vehicles", "capacity", "depot", "demand"),
    *("edge_weight", "edge_weight_type", "edge_weight_format", "node_coord", "node_coord_type"),
    *("display_data", "display_data_type", "service_time", "time_window"),
}
_UNROUNDED = ("EUC_2D", "EXACT_2D")


class Instance(NamedTuple):
    """`points` has a row for each place, the depot first, and is NaN where the file has none."""

    problem: RoutingProblem
    points: Floats
    price: float = 1.0
    """A unit of the problem's cost is this much in a solution file."""


def is_instance(path: Path) -> bool:
    """Tell an instance from a table. Both come as .txt, so look inside."""
    head = _text(path, 4096)
    return path.suffix.lower() == ".vrp" or bool(_VRPLIB.search(head) or _SOLOMON.search(head))


def read_instance(path: Path | str, rounding: str | None = None) -> Instance:
    """Read an instance in the file's own units. `dimacs` cuts each arc to one decimal."""
    path = Path(path)
    if rounding is not None and rounding not in ROUNDINGS:
        raise InputError(f"--round {rounding} is not known. Use one of: {', '.join(ROUNDINGS)}.")
    text = _text(path)
    try:
        return _instance(_fields(text), rounding)
    except (ValueError, RuntimeError, IndexError, TypeError) as error:
        cause = str(error).rstrip(".")
        raise InputError(f"{path}: {cause}. Give a complete VRPLIB or Solomon file.") from error


def solution_text(day: Workday, routes: Routes) -> str:
    """Write the routes in the VRPLIB solution format, in which nodes count from 0.

    In that of a rich instance, route k is vehicle k, and a depot's number is a reload.
    """
    interchangeable = set(day.problem.rich_keys) <= {"priority or penalty", "several capacities"}
    interchangeable &= len({van.capacity for van in day.problem.vehicles}) == 1
    tours = [
        [day.order_ids[v.place] if v.kind == "order" else str(van.depot) for v in table.visits]
        for van, table in zip(day.problem.vehicles, timetables(day.problem, routes), strict=True)
        if table.visits or (day.problem.rich and not interchangeable)
    ]
    prizes = np.nan_to_num(day.problem.needs.penalty)[list(routes.unserved)].sum()
    cost = day.distance_price * (routes.cost + prizes)
    lines = [" ".join([f"Route #{number}:", *tour]) for number, tour in enumerate(tours, 1)]
    return "\n".join([*lines, f"Cost {round(cost, 6):.15g}", ""])


def _text(path: Path, size: int = -1) -> str:
    try:
        with path.open(encoding="utf-8-sig", errors="replace") as file:
            return file.read(size)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check the path.") from error


def _fields(text: str) -> dict[str, Any]:
    if not _SOLOMON.search(text):
        return vrplib_fields(text)
    with warnings.catch_warnings(action="ignore"):
        fields = dict(parse_solomon(text, compute_edge_weights=False))
    # vrplib reads the table as whole numbers, and would turn anything else into one quietly.
    rows = text.split("CUST NO.")[-1].splitlines()[1:]
    table = np.loadtxt(rows, ndmin=2)
    table = table[np.argsort(table[:, 0], kind="stable")]
    fields |= {"node_coord": table[:, 1:3], "demand": table[:, 3], "time_window": table[:, 4:6]}
    return fields | {"service_time": table[:, 6], "edge_weight_type": "EUC_2D"}


def _instance(fields: Mapping[str, Any], rounding: str | None) -> Instance:
    if str(fields.get("type", "CVRP")).upper() not in _TYPES:
        raise ValueError(f"TYPE {fields['type']} is not supported")
    if unknown := sorted(set(fields) - _KNOWN - _OF_FLEETS):
        raise ValueError(f"{', '.join(unknown).upper()} is not supported, so remove it")
    depots = len(listed := np.atleast_1d(fields.get("depot", 0)).tolist())
    if not depots or listed != list(range(depots)):
        raise ValueError("DEPOT_SECTION must list node 1, and any other depots right after it")
    if "demand" not in fields:
        raise ValueError("DEMAND_SECTION is missing")
    count = int(fields.get("dimension", len(fields["demand"])))
    if count - 1 > MAX_DAY_ORDERS:
        raise ValueError(f"it has {count - 1:,} customers, and the limit is {MAX_DAY_ORDERS:,}")
    size = _numbers(fields, "demand", (count,))
    points = _numbers(fields, "node_coord", (count, 2), math.nan)
    own = np.array([0, *range(depots, count)])
    every = np.append(own, np.arange(1, depots))
    arcs, longest = _legs(fields, points, rounding, every)
    service = _numbers(fields, "service_time", (count,), 0.0)
    # Without windows, a horizon that no route can reach keeps every time finite.
    horizon = float(math.ceil(longest.sum() + service.sum()) + 1)
    earliest, latest = _numbers(fields, "time_window", (count, 2), (0.0, horizon)).T.copy()
    if (earliest > latest).any():
        raise ValueError(f"the window of node {np.argmax(earliest > latest) + 1} is backwards")
    fleet = int(_numbers(fields, "vehicles", (), count - 1))
    capacity = _numbers(fields, "capacity", (fleet,), size.sum())
    if np.ndim(fields.get("capacity", 0)) == 0 and fields.keys().isdisjoint((*BY_VEHICLE, *_COSTS)):
        # Of vehicles that are all alike, no more than one for each customer can be of use.
        capacity = capacity[: count - 1]
    fixed, rate = (_numbers(fields, name, (fleet,), usual) for usual, name in enumerate(_COSTS))
    price = float(rate.min(initial=np.inf)) if rate.all() and fleet else 1.0
    vehicles = tuple(
        Vehicle(
            str(number + 1), float(most), float(earliest[0]), float(latest[0]),
            fixed_cost=fixed[number] / price, distance_rate=rate[number] / price,
        )
        for number, most in enumerate(capacity)
    )  # fmt: skip
    hours = np.column_stack([earliest, latest])[:depots].tolist()
    vehicles, skills, names = with_traits(fields, vehicles, hours, count)
    size[0] = service[0] = 0.0
    # An instance asks for every customer, so no saving in distance may pay for dropping one.
    penalty = max(
        1e6, 2 * count * float(longest.max() * rate.max(initial=1) + fixed.max(initial=0)) / price
    )
    ready = _numbers(fields, "release_time", (count,), 0.0)
    prize = _numbers(fields, "prize", (count,), math.nan) / price
    needs = Needs.none(len(own), skills=skills[own], ready=ready[own], penalty=prize[own])
    penalty = float(prize[own][1:].mean()) if "prize" in fields and count > depots else penalty
    stops = earliest[own], latest[own], service[own], size[own]
    problem = RoutingProblem(arcs, arcs, *stops, vehicles, penalty, Features(skills=names), needs)
    if "backhaul" in fields:
        problem = _with_backhauls(problem, _numbers(fields, "backhaul", (count,))[own])
    return Instance(
        problem, points[every], price / (100 if "vehicles_unit_distance_cost" in fields else 1)
    )


def _with_backhauls(problem: RoutingProblem, backhaul: Floats) -> RoutingProblem:
    """A tour delivers first, and then collects. So each of the two has the whole capacity."""
    if (problem.size * backhaul).any() or len(problem.distance) > len(backhaul):
        raise ValueError("a backhaul needs one depot, and a demand of 0")
    arcs, collects = np.array(problem.distance), backhaul > 0
    arcs[0, collects] = NO_ROAD
    arcs[np.ix_(collects, ~collects & (np.arange(len(arcs)) > 0))] = NO_ROAD
    return replace(
        problem,
        distance=arcs,
        minutes=arcs,
        vehicles=tuple(replace(van, more_capacity=(van.capacity,)) for van in problem.vehicles),
        features=replace(problem.features, capacities=(SIZE, "backhaul")),
        given_needs=replace(problem.needs, more_sizes=backhaul[:, None]),
    )


def _legs(
    fields: Mapping[str, Any], points: Floats, rounding: str | None, order: Ints
) -> tuple[Matrix, Floats]:
    """Return the arcs with the nodes in `order`, and a bound on each node's open arcs."""
    lines = fields.get("edge_weight_type", "EUC_2D") in _UNROUNDED and "edge_weight" not in fields
    if lines and not rounding and len(points) > MOST_FOR_MATRICES and np.isfinite(points).all():
        across = np.hypot(*np.ptp(points, axis=0))
        return StraightLegs(Travel(speed=60), points[order], False), np.full(len(points), across)
    arcs = _arcs(fields, points, rounding)
    return arcs[np.ix_(order, order)], arcs.max(axis=1, initial=0, where=arcs < NO_ROAD)


def _arcs(fields: Mapping[str, Any], points: Floats, rounding: str | None) -> Floats:
    kind = fields.get("edge_weight_type", "EUC_2D")
    scales: dict[str, Any] = {"FLOOR_2D": np.floor, "CEIL_2D": np.ceil}
    scales |= dict.fromkeys(_UNROUNDED, np.asarray)
    if "edge_weight" in fields:
        arcs = _numbers(fields, "edge_weight", (len(points), len(points)))
    elif kind == "EXPLICIT" or np.isnan(points).any():
        raise ValueError("it has neither coordinates to measure nor an EDGE_WEIGHT_SECTION")
    elif kind in scales:
        arcs = scales[kind](straight(points[:, None], points, geographic=False))
    else:
        raise ValueError(f"EDGE_WEIGHT_TYPE {kind} is not supported")
    if rounding == "dimacs":
        arcs = np.floor(arcs * 10 + 1e-9) / 10
    elif rounding == "nearest":
        arcs = np.floor(arcs + 0.5)
    np.fill_diagonal(arcs, 0.0)
    return np.minimum(arcs, NO_ROAD)


def _numbers(
    fields: Mapping[str, Any], name: str, shape: tuple[int, ...], default: Any = None
) -> Floats:
    """Read a section as an array of that shape. A single number stands for every entry."""
    if name not in fields:
        return np.full(shape, default, dtype=float)
    try:
        values = np.array(fields[name], dtype=float)
    except ValueError:
        raise ValueError(f"{name.upper()} has text or a short row among its numbers") from None
    if values.ndim and values.shape != shape:
        found, wanted = (" by ".join(map(str, each)) for each in (values.shape, shape))
        raise ValueError(f"{name.upper()} has {found} numbers where {wanted} are needed")
    if not np.isfinite(values).all() or (name != "node_coord" and (values < 0).any()):
        raise ValueError(f"{name.upper()} has a negative or missing number")
    return np.full(shape, values, dtype=float)
