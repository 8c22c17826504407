"""Write the generated town's driven legs: `python scenarios/generate_legs.py [FOLDER]`."""

import datetime as dt
import sys
from pathlib import Path

import numpy as np
from generate import FIRST_MONDAY, WEEKS, customers

from planner.io.tables import csv_text
from planner.model.clock import hhmm
from planner.solvers.travel.legs import straight

DEPOT = (42.258, -71.785)
DAYS, VANS, STOPS = 60, 2, 11
MINUTES_A_KM = 1.3 * 60 / 30
SLOW_DAY_SHARE, SLOW_DAY = 0.2, 1.3
SERVICE_SPREAD = 0.2
COLUMNS = (
    *("trip", "date", "depart", "minutes", "from_lat", "from_lon", "to_lat", "to_lon"),
    *("service", "planned_service"),
)


def driven_legs(random: np.random.Generator) -> str:
    """The last twelve weeks. Each van drives to its nearest open stop, and some days are slow."""
    rows = []
    (at_the_door,) = random.spawn(1)
    for number in range(DAYS):
        week, weekday = divmod(number, 5)
        date = FIRST_MONDAY + dt.timedelta(7 * (WEEKS - DAYS // 5 + week) + weekday)
        weather = SLOW_DAY if random.random() < SLOW_DAY_SHARE else 1.0
        for van in range(VANS):
            stops = customers(random, STOPS)
            homes = list(zip(stops["lat"], stops["lon"], strict=True))
            here, clock = DEPOT, 480.0
            factor = 0.93 * weather * random.lognormal(0, 0.04)
            for planned in stops["service"]:
                km = straight(np.array(here), np.array(homes), True)
                there = homes.pop(int(km.argmin()))
                minutes = factor * (0.5 + MINUTES_A_KM * km.min()) * random.lognormal(-0.02, 0.2)
                trip = number * VANS + van + 1
                service = planned * at_the_door.gamma(SERVICE_SPREAD**-2, SERVICE_SPREAD**2)
                leg = trip, date, hhmm(clock), round(minutes, 1), *here, *there
                rows.append((*leg, round(service, 1), planned))
                here, clock = there, clock + minutes + service
    return csv_text(dict(zip(COLUMNS, zip(*rows, strict=True), strict=True)))


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent
    (folder / "legs.csv").write_bytes(driven_legs(np.random.default_rng(3)).encode())
