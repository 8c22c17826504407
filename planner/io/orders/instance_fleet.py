"""Read an instance's depots, reloads and allowed customers, in PyVRP's dialect."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from planner.io.orders.vrplib_text import BY_VEHICLE
from planner.model.arrays import Ints
from planner.model.fleet import Vehicle

_MOST_SETS = 62


def with_traits(
    fields: Mapping[str, Any],
    vehicles: Sequence[Vehicle],
    hours: Sequence[Sequence[float]],
    nodes: int,
) -> tuple[tuple[Vehicle, ...], Ints, tuple[str, ...]]:
    """Return the vehicles, each node's skills, and their names. `hours` are those of each depot.

    Each set of vehicles that may serve some customer is one skill, which they alone have.
    """
    homes, allowed, reloads = (fields.get(name, {}) for name in BY_VEHICLE)
    for name in BY_VEHICLE:
        most = nodes if name == "vehicles_allowed_clients" else len(hours)
        for number, listed in fields.get(name, {}).items():
            if not (1 <= number <= len(vehicles) and all(1 <= node <= most for node in listed)):
                raise ValueError(f"row {number} of {name.upper()}_SECTION has an unknown number")
    may = np.ones((nodes, len(vehicles)), dtype=bool)
    for number, listed in allowed.items():
        may[len(hours) :, number - 1] = np.isin(np.arange(len(hours), nodes) + 1, listed)
    sets = np.unique(may[~may.all(axis=1)], axis=0)
    if len(sets) > _MOST_SETS:
        raise ValueError(f"customers allow over {_MOST_SETS} different sets of vehicles")
    bits = 1 << np.arange(len(sets))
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
                skills=int(bits @ sets[:, number - 1]),
                max_duration=float(fields.get("vehicles_max_duration", np.inf)),
                reload=0.0 if reloads.get(number) else None,
            )
        )
    names = tuple(f"one of the vehicles {' '.join(map(str, np.flatnonzero(s) + 1))}" for s in sets)
    return tuple(found), (may[:, None] == sets).all(axis=2) @ bits, names
