"""What a sampled day of a rich problem has beyond a plain one: its depots' legs, and needs."""

import math
from typing import Any, NamedTuple

import numpy as np

from planner.compiled import inlined
from planner.model.arrays import Floats, Records
from planner.model.problem import Problem
from planner.model.travel import NO_ROAD
from planner.routing.rich.data import Rich, new_rich
from planner.travel.legs import in_space, road_extras


class RichInstance(NamedTuple):
    shared: Rich
    """All but the depots' legs, which are each day's own."""
    points: Floats
    extras: Floats
    """Depots by sites by four, as in `Rich.depots`: what roads add. Empty without roads."""


def rich_instance(problem: Problem, fleets: Records) -> RichInstance:
    travel, extras = problem.travel, []
    for sites in (own.sites for _, own in problem.depots if own.sites):
        added, home = np.array(road_extras(travel, sites)), sites.of_depot
        extras.append(np.concatenate([added[:, home], added[:, :, home]]).T)
    return RichInstance(
        new_rich(problem.features, fleets.ravel(), np.zeros((0, 0, 0))),
        in_space(np.array([point for point, _ in problem.depots], dtype=float), travel.geographic),
        np.ascontiguousarray(extras if extras else np.zeros((0, 0, 0))),
    )


@inlined
def great_circle(square: float, curvature: float) -> float:
    """From the squared chord through the Earth, by the series of the arcsine."""
    bend = curvature * square
    return math.sqrt(square) * (1 + bend * (1 + bend * (27 / 10 + bend * (135 / 14))))


@inlined
def load_needs(instance: Any, scratch: Any, places: int) -> None:
    """It takes an `Instance` and a `Scratch`, whose plain part is loaded."""
    rich, legs, matrices = instance.rich, scratch.depot_legs, scratch.matrices
    for place in range(1, places):
        customer, stop = scratch.customers[place], scratch.stops[place]
        stop.skills, stop.ready = customer.skills, customer.ready
        for kind in range(rich.shared.more):
            stop.more_sizes[kind] = customer.more_sizes[kind]
        for depot in range(len(legs)):
            square = (customer.x - rich.points[depot, 0]) ** 2 + (
                customer.y - rich.points[depot, 1]
            ) ** 2
            square += (customer.z - rich.points[depot, 2]) ** 2
            distance = instance.detour * great_circle(square, instance.curvature)
            for way in range(4):
                leg = distance * (instance.pace if way % 2 else 1.0)
                leg += rich.extras[depot, customer.site, way] if len(rich.extras) else 0.0
                legs[depot, place, way] = leg = min(max(leg, 0.0), NO_ROAD)
                cell = place if way < 2 else place * places
                matrices[way % 2, cell] = min(matrices[way % 2, cell], leg) if depot else leg
        # One past order that is drawn twice stands for two doors, each with its parking.
        for other in range(1, places if rich.shared.parking else 0):
            if other != place and scratch.customers[other].entry == customer.entry:
                matrices[0, place * places + other] += 1e-9


@inlined
def loaded_rich(instance: Any, scratch: Any) -> Rich:
    return Rich(scratch.depot_legs, *instance.rich.shared[1:])
