"""Read an instance's depots, reloads and allowed customers, in PyVRP's dialect."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from planner.io.orders.vrplib_text import BY_VEHICLE
from planner.model.arrays import Bools, Ints
from planner.model.fleet import Vehicle

_MOST_SKILLS = 62


def with_traits(
    fields: Mapping[str, Any],
    vehicles: Sequence[Vehicle],
    hours: Sequence[Sequence[float]],
    nodes: int,
) -> tuple[tuple[Vehicle, ...], Ints, tuple[str, ...]]:
    """Return the vehicles, each node's skills, and their names. `hours` are those of each depot."""
    homes, allowed, reloads = (fields.get(name, {}) for name in BY_VEHICLE)
    for name in BY_VEHICLE:
        most = nodes if name == "vehicles_allowed_clients" else len(hours)
        for number, listed in fields.get(name, {}).items():
            if not (1 <= number <= len(vehicles) and all(1 <= node <= most for node in listed)):
                raise ValueError(f"row {number} of {name.upper()}_SECTION has an unknown number")
    may = np.ones((nodes, len(vehicles)), dtype=bool)
    for number, listed in allowed.items():
        may[len(hours) :, number - 1] = np.isin(np.arange(len(hours), nodes) + 1, listed)
    has, needs, names = _skills(may)
    bits = 1 << np.arange(len(names))
    found = []
    for number, vehicle in enumerate(vehicles, 1):
        home = (homes.get(number) or [1])[0]
        if set(reloads.get(number, ())) - {home}:
            raise ValueError(f"vehicle {number} reloads at another depot than its own")
        found.append(
            replace(
                vehicle,
                opens=float(hours[home - 1][0]),
                closes=float(hours[home - 1][1]),
                depot=home - 1,
                skills=int(bits @ has[:, number - 1]),
                max_duration=float(fields.get("vehicles_max_duration", np.inf)),
                reload=0.0 if reloads.get(number) else None,
            )
        )
    return tuple(found), needs @ bits, names


def _skills(may: Bools) -> tuple[Bools, Bools, tuple[str, ...]]:
    """Give each skill's vehicles, each node's skills, and their names. `may` is nodes by vehicles.

    Each set of vehicles that may serve some customer is one skill, which they alone have. Where
    the sets are too many, vehicles with the same customers form a class. Each class then has a
    skill that it alone lacks, and that the customers who bar it need.
    """
    sets = np.unique(may[~may.all(axis=1)], axis=0)
    if len(sets) <= _MOST_SKILLS:
        names = tuple(f"one of the vehicles {_numbers(each)}" for each in sets)
        return sets, (may[:, None] == sets).all(axis=2), names
    classes = np.unique(may.T[~may.all(axis=0)], axis=0)
    if len(classes) > _MOST_SKILLS:
        raise ValueError(
            f"VEHICLES_ALLOWED_CLIENTS_SECTION has {len(classes):,} different lists, which give "
            f"its customers {len(sets):,} different sets of vehicles. Make some lists alike, so "
            f"that either count is {_MOST_SKILLS} or less"
        )
    members = np.array([(each == may.T).all(axis=1) for each in classes])
    return ~members, ~classes.T, tuple(f"a vehicle other than {_numbers(m)}" for m in members)


def _numbers(vehicles: Bools) -> str:
    return " ".join(map(str, np.flatnonzero(vehicles) + 1))
