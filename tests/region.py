"""A generated region: a town of four districts, and six remote villages with few orders."""

import datetime as dt

import numpy as np
import pandas as pd

MONDAY = dt.date(2026, 1, 5)
TOWN = {"NE": (3, 3), "NW": (-3, 3), "SE": (3, -3), "SW": (-3, -3)}
VILLAGES = {
    f"Village {n + 1}": (48 * np.cos(n * np.pi / 3), 48 * np.sin(n * np.pi / 3)) for n in range(6)
}
CONFIG = {
    "days": ["Mon", "Tue", "Wed", "Thu", "Fri"],
    "depot": {"x": 0, "y": 0, "opens": "08:00", "closes": "17:00"},
    "fleet": {"vehicles": 2},
    "windows": {"width": "4h", "visits": 1},
    "demand": {"service": 12},
    "travel": {"speed": 50, "detour": 1.3},
    "costs": {"unserved": 200},
}


def weeks(count, seed):
    """Each week's orders, as a table."""
    rng, found = np.random.default_rng(seed), []
    for week in range(count):
        rows = [
            (MONDAY + dt.timedelta(7 * week + int(rng.integers(7))), zone, *rng.normal(at, 1.5))
            for zone, at in (TOWN | VILLAGES).items()
            for _ in range(rng.poisson(20 if zone in TOWN else 3))
        ]
        found.append(pd.DataFrame(rows, columns=["date", "zone", "x", "y"]))
    return found


def config(every=1, history=26, **blocks):
    orders = pd.concat(weeks(history, seed=1), ignore_index=True)
    zones = {name: {"every": every} for name in VILLAGES}
    return CONFIG | {"demand": CONFIG["demand"] | {"orders": orders}, "zones": zones} | blocks
