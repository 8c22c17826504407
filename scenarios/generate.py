"""Write the generated town: `python scenarios/generate.py [FOLDER]`."""

import datetime as dt
import json
import math
import sys
from pathlib import Path

import numpy as np
from scipy.spatial import Voronoi

from planner.io.tables import csv_text
from planner.model.arrays import Floats

CENTRE = np.array([42.27, -71.80])
KM_A_DEGREE = 111.2 * np.array([1, math.cos(math.radians(CENTRE[0]))])
EDGE_KM = 13.0
FIRST_MONDAY = dt.date(2025, 1, 6)
WEEKS = 52
WEEKLY_ORDERS = 120
WEEKDAY_SHARES = [0.21, 0.19, 0.18, 0.17, 0.16, 0.09]
SIZES, SIZE_SHARES = [5, 10, 20, 30, 50], [0.15, 0.3, 0.3, 0.17, 0.08]

# Each zone's centre in km north and east, the spread of its homes in km, and its weight.
ZONES = {
    "09901": (0.0, 0.0, 0.9, 13),
    "09902": (2.3, 1.2, 1.0, 12),
    "09903": (-0.6, 2.9, 1.0, 11),
    "09904": (-2.7, -0.4, 1.1, 10),
    "09905": (0.9, -2.8, 1.1, 10),
    "09911": (6.0, -1.4, 1.4, 8),
    "09912": (4.4, 5.6, 1.5, 7),
    "09913": (-2.6, 7.2, 1.5, 6),
    "09914": (-6.8, 2.0, 1.4, 6),
    "09915": (-4.2, -5.8, 1.5, 5),
    "10021": (3.4, -8.4, 1.7, 4),
    "10022": (10.2, 3.0, 1.3, 3),
    "10023": (2.0, 10.4, 1.3, 3),
    "10024": (-10.2, -3.2, 1.2, 2),
}
NAMES = np.array(list(ZONES))
PLACES, SPREADS, WEIGHTS = np.split(np.array(list(ZONES.values())), [2, 3], axis=1)


def degrees(km: Floats) -> Floats:
    return np.round(CENTRE + km / KM_A_DEGREE, 5)


def customers(random: np.random.Generator, count: int) -> dict[str, list]:
    """Homes scatter round each zone's centre, and belong to the zone whose centre is nearest."""
    near = random.choice(len(ZONES), 2 * count + 20, p=WEIGHTS.ravel() / WEIGHTS.sum())
    homes = random.normal(PLACES[near], SPREADS[near])
    homes = homes[np.abs(homes).max(axis=1) < EDGE_KM - 0.1][:count]
    zone = np.linalg.norm(homes[:, None] - PLACES, axis=2).argmin(axis=1)
    size = random.choice(SIZES, count, p=SIZE_SHARES)
    service = np.round((10 + 0.4 * size) * random.lognormal(0, 0.2, count)).astype(int)
    lat, lon = degrees(homes).T
    columns = {"zone": NAMES[zone], "lat": lat, "lon": lon, "size": size, "service": service}
    return {name: values.tolist() for name, values in columns.items()}


def history(random: np.random.Generator) -> str:
    """Volume follows the seasons and varies from week to week, well beyond Poisson."""
    season = 1 - 0.12 * np.cos(2 * np.pi * (np.arange(WEEKS) - 4) / WEEKS)
    counts = random.poisson(WEEKLY_ORDERS * season * random.gamma(70, 1 / 70, WEEKS))
    week = np.repeat(np.arange(WEEKS), counts)
    days = np.sort(7 * week + random.choice(len(WEEKDAY_SHARES), len(week), p=WEEKDAY_SHARES))
    dates = [FIRST_MONDAY + dt.timedelta(day) for day in days.tolist()]
    ids = range(10001, 10001 + len(dates))
    return csv_text({"order_id": ids, "date": dates, **customers(random, len(dates))})


def tuesday(random: np.random.Generator, count: int = 26) -> str:
    """The Tuesday after the history ends."""
    date = FIRST_MONDAY + dt.timedelta(7 * WEEKS + 1)
    ids = range(20001, 20001 + count)
    return csv_text({"order_id": ids, "date": [date] * count, **customers(random, count)})


def outlines() -> str:
    """The land nearest each centre. Mirror images of the centres close it at the town's edge."""
    mirrors = [
        np.where(np.arange(2) == axis, 2 * edge - PLACES, PLACES)
        for axis in range(2)
        for edge in (-EDGE_KM, EDGE_KM)
    ]
    cells = Voronoi(np.vstack([PLACES, *mirrors]))
    features = []
    for name, place, region in zip(ZONES, PLACES, cells.point_region, strict=False):
        corners = cells.vertices[cells.regions[region]]
        anticlockwise = corners[np.argsort(np.arctan2(*(corners - place).T))]
        ring = degrees(anticlockwise)[:, ::-1].tolist()
        shape = {"type": "Polygon", "coordinates": [[*ring, ring[0]]]}
        features.append({"type": "Feature", "properties": {"zone": name}, "geometry": shape})
    lines = ",\n".join(map(json.dumps, features))
    return f'{{"type": "FeatureCollection", "features": [\n{lines}\n]}}\n'


def main(folder: Path) -> None:
    files = {
        "orders.csv": history(np.random.default_rng(1)),
        "tuesday.csv": tuesday(np.random.default_rng(2)),
        "zones.geojson": outlines(),
    }
    for name, text in files.items():
        (folder / name).write_bytes(text.encode())


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent)
