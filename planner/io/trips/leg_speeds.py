"""Whether driven legs imply speeds that a vehicle could have, which shows a wrong unit of time."""

import logging

import numpy as np

from planner.model.arrays import Floats
from planner.model.errors import InputError
from planner.solvers.travel.legs import straight

log = logging.getLogger("planner")

USUAL_KMH = (2.5, 130.0)
POSSIBLE_KMH = (1.0, 300.0)
"""In a straight line, so that the slowest is well below walking pace."""


def check_speeds(
    source: object, header: str, minutes: Floats, origins: Floats, destinations: Floats
) -> None:
    """The ends are in degrees. Only the longer legs count: short ones are mostly parking."""
    km = straight(origins, destinations, geographic=True)
    moved = (km > 0) & (minutes > 0)
    if not moved.any():
        return
    longer = moved & (km >= np.median(km[moved]))
    speed = float(np.median(60 * km[longer] / minutes[longer]))
    if USUAL_KMH[0] <= speed <= USUAL_KMH[1]:
        return
    unit = "seconds" if speed < USUAL_KMH[0] else "hours"
    shown = f"{speed:,.0f}" if speed >= 10 else f"{speed:.2g}"
    message = (
        f"{source}: the times in {header!r} imply a typical speed of {shown} km/h. Check their "
        f'unit, and that they are of driving alone. If they are {unit}, add --column "{unit}='
        f'{header}".'
    )
    if not POSSIBLE_KMH[0] <= speed <= POSSIBLE_KMH[1]:
        raise InputError(message)
    log.warning(message)
