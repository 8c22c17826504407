"""A history's weeks under a schedule, date by date, with none of the planner's code.

Each order is placed on a random day of its week, and takes at random one of its zone's weekdays at
its next turn. The weeks go round in a ring, so they must be whole cycles. The config is a dict with
one depot, one capacity, and a fixed service and size.
"""

from collections import defaultdict

import numpy as np
import pandas as pd

from tests.simulator import WEEK, minutes, routed


def simulate_dates(config, schedule, weeks, seed=0, rounds=1500, vehicles=None):
    """A row for each of `weeks`, which are tables of a zone and a place. `vehicles` is by day."""
    rng, offers, booked = np.random.default_rng(seed), defaultdict(list), defaultdict(list)
    for row in schedule.to_dict("records"):
        every = int(row.get("every", 1))
        first = WEEK.index(row["day"]) + 7 * (int(row["week"]) - 1 if every > 1 else 0)
        offers[str(row["zone"])].append((first, 7 * every, row["start"], row["end"]))
    rows = pd.DataFrame(0.0, range(len(weeks)), ["orders", "wait", "unserved", "distance"])
    for number, week in enumerate(weeks):
        waits, lacking = 0, 0
        for zone, point in zip(week["zone"].astype(str), _plane(config, week), strict=True):
            ordered, ball = 7 * number + rng.integers(7), rng.random()
            if not offers[zone]:
                lacking += 1
                continue
            first, period, start, end = offers[zone][int(ball * len(offers[zone]))]
            wait = 1 + (first - ordered - 1) % period
            waits += wait
            booked[(ordered + wait) % (7 * len(weeks))].append(
                (*point, minutes(start), minutes(end))
            )
        rows.loc[number] = len(week), waits, lacking, 0
    for day, stops in booked.items():
        count = vehicles[WEEK[day % 7]] if vehicles else config["fleet"]["vehicles"]
        rows.loc[day // 7, ["unserved", "distance"]] += np.array(_day(config, stops, count, rounds))
    return rows


def _plane(config, week):
    """Give each place's offset from the depot, in km if it has lat and lon."""
    depot = config["depot"]
    if "x" in depot:
        return week[["x", "y"]].to_numpy() - [depot["x"], depot["y"]]
    degrees = week[["lat", "lon"]].to_numpy() - [depot["lat"], depot["lon"]]
    return 111.195 * degrees * [1, np.cos(np.radians(depot["lat"]))]


def _day(config, stops, vehicles, rounds):
    depot, demand, travel = config["depot"], config["demand"], config["travel"]
    table = np.array([(0, 0, minutes(depot["opens"]), minutes(depot["closes"])), *stops], float)
    pace = 60 / travel["speed"]
    drive = np.hypot(*(table[:, None, :2] - table[:, :2]).T) * travel.get("detour", 1) * pace
    order = np.arange(len(table)) > 0
    amounts = float(demand["service"]) * order, float(demand.get("size", 1)) * order
    limits = int(vehicles), float(config["fleet"].get("capacity", 1e9))
    left, driven = routed(drive, *table[:, 2:].T.copy(), *amounts, *limits, rounds, True)
    return left, driven / pace
