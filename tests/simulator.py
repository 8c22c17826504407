"""A town's weeks under a schedule, simulated plainly, with none of the planner's code.

A config is a dict as in the YAML, and a schedule a DataFrame as in schedule.csv.
"""

import math
from collections import Counter

import numba
import numpy as np
import pandas as pd

WEEK = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]


def minutes(text):
    return 60 * int(text[:2]) + int(text[3:])


def simulate(config, schedule, weeks, seed=0, rounds=1500, caps=None):
    """A row for each of so many weeks, or of the given ones. With no rounds, nothing is routed."""
    limits = {
        (day, *((str(zone), minutes(start)) if isinstance(start, str) and start else ())): cap
        for day, zone, start, cap in (() if caps is None else caps.to_numpy())
    }
    return pd.DataFrame(
        _week(config, week, limits, rounds) for week in customers(config, schedule, weeks, seed)
    )


def customers(config, schedule, weeks, seed):
    """Each week's orders in order of arrival, each with the windows that it would take."""
    rng, offers = np.random.default_rng(seed), {}
    for zone, day, start, end in schedule[["zone", "day", "start", "end"]].to_numpy():
        offers.setdefault(str(zone), []).append((day, minutes(start), minutes(end)))
    for week in [None] * weeks if isinstance(weeks, int) else weeks:
        orders = draw_orders(config, rng) if week is None else _in_turn(week, rng)
        yield [(o, ranking(config, o["ordered"], offers[o["zone"]], rng)) for o in orders]


def _in_turn(orders, rng):
    days = sorted(rng.integers(7, size=len(orders)))
    return [
        orders[at] | {"ordered": d} for at, d in zip(rng.permutation(len(days)), days, strict=True)
    ]


def draw_orders(config, rng):
    """One week's, in order of arrival."""
    demand, grid = config["demand"], config["demand"]["grid"]
    days = np.array([config.get("customers", {}).get("order_days", {}).get(d, 1) for d in WEEK])
    orders = []
    for ordered in sorted(rng.choice(7, rng.poisson(demand["customers"]), p=days / days.sum())):
        x, y = rng.uniform(0, grid["columns"]), rng.uniform(0, grid["rows"])
        amounts = {
            n: abs(rng.normal(demand[n]["mean"], demand[n]["sd"])) for n in ("service", "size")
        }
        place = {"x": x * grid["cell"], "y": y * grid["cell"]}
        zone = str(1 + int(x) + grid["columns"] * int(y))
        orders.append({"zone": zone, "ordered": ordered, **place, **amounts})
    return orders


def wait_for(config, ordered, day):
    wait = config.get("customers", {}).get("notice", 1)
    while WEEK[(ordered + wait) % 7] != day:
        wait += 1
    return wait


def ranking(config, ordered, windows, rng):
    """The windows that the customer prefers to leaving, the best first: a Gumbel number each."""
    block = config.get("customers", {})
    impatience = 1000 if block.get("impatience") == "soonest" else block.get("impatience", 0)
    utilities = {}
    for day, start, end in windows:
        times = [w for time, w in sorted(block.get("times", {}).items()) if minutes(time) <= start]
        weight = config["demand"].get("preferences", {}).get(day, 1) * [1, *times][-1]
        wait = wait_for(config, ordered, day)
        utilities[day, start, end] = math.log(weight) - impatience * wait + rng.gumbel()
    leaving = math.log(block["leave"]) + rng.gumbel() if block.get("leave") else -math.inf
    return sorted((w for w in utilities if utilities[w] > leaving), key=utilities.get, reverse=True)


def _week(config, orders, limits, rounds):
    booked, taken = {day: [] for day in config["days"]}, Counter()
    system = config.get("booking", {}).get("system")
    row = {"orders": len(orders), "left": 0, "turned_away": 0, "wait": 0}
    for order, wanted in orders:
        for day, start, end in wanted:
            places = (day,), (day, order["zone"], start)
            day_cap, cap = (limits.get(place, math.inf) for place in places)
            if system == "woocommerce":
                sharing = sum(stop[2] < end and stop[3] > start for stop in booked[day])
                is_open = cap == 0 or sharing < cap
            else:
                is_open = taken[places[1]] < cap and (system == "zapiet" or taken[day,] < day_cap)
            if is_open:
                taken.update(places)
                row["wait"] += wait_for(config, order["ordered"], day)
                booked[day].append(
                    (order["x"], order["y"], start, end, order["service"], order["size"])
                )
                break
        else:
            row["turned_away" if wanted else "left"] += 1
    depot, fleet, speed = config["depot"], config["fleet"], config["travel"]["speed"]
    home = (depot["x"], depot["y"], minutes(depot["opens"]), minutes(depot["closes"]), 0, 0)
    row["unserved"] = 0
    for day, stops in booked.items():
        row[day] = len(stops)
        if rounds and stops:
            table = np.array([home, *stops], dtype=float)
            drive = np.hypot(*(table[:, None, :2] - table[:, :2]).T) * 60 / speed
            limits = fleet["vehicles"], float(fleet["capacity"])
            row["unserved"] += routed(drive, *table[:, 2:].T.copy(), *limits, rounds, False)[0]
    return row | {"lost": row["turned_away"] + row["unserved"]}


@numba.njit(nogil=True)
def routed(drive, early, late, service, size, vehicles, capacity, rounds, shortest):
    """Give the fewest unserved, and with `shortest` also the least minutes of driving then.

    It ruins and recreates. Row v of `tours` is the depot, the stops, and the depot over again.
    """
    np.random.seed(len(early))
    count = len(early)
    tours, cost, fewest = np.zeros((vehicles, count + 2), np.int64), np.inf, (count, 0.0)
    for done in range(rounds):
        trial, served = np.zeros_like(tours), np.zeros(count, np.bool_)
        centre = np.random.randint(1, count)
        reach = np.sort(drive[centre])[min(count - 1, np.random.randint(1, 12))]
        for vehicle in range(vehicles):
            length = 0
            for stop in tours[vehicle]:
                if stop and drive[centre, stop] > reach and np.random.random() > 0.06:
                    length += 1
                    trial[vehicle, length], served[stop] = stop, True
        left, busy, driven = 0, 0.0, 0.0
        for stop in np.random.permutation(count):
            if stop and not served[stop]:
                left += not _insert(trial, stop, drive, early, late, service, size, capacity)
        for tour in trial:
            for at in range(count + 1):
                busy += drive[tour[at], tour[at + 1]] + service[tour[at]]
                driven += drive[tour[at], tour[at + 1]]
        if left < fewest[0] or (left == fewest[0] and driven < fewest[1]):
            fewest = left, driven
        if not (fewest[0] or shortest):
            break
        if 1000 * left + busy < cost + 6 * (1 - done / rounds) * np.random.exponential(1.0):
            tours, cost = trial, 1000 * left + busy
    return fewest


@numba.njit
def _insert(tours, stop, drive, early, late, service, size, capacity):
    best, where, latest = np.inf, (-1, -1), np.empty(tours.shape[1])
    for vehicle, tour in enumerate(tours):
        length, load = 0, size[stop]
        while tour[length + 1]:
            length += 1
            load += size[tour[length]]
        latest[length + 1], clock = late[0], early[0]
        for at in range(length, 0, -1):
            leave_by = latest[at + 1] - drive[tour[at], tour[at + 1]]
            latest[at] = min(late[tour[at]], leave_by - service[tour[at]])
        for at in range(length + 1 if load <= capacity else 0):
            here, there = tour[at], tour[at + 1]
            start = max(clock + drive[here, stop], early[stop])
            extra = drive[here, stop] + drive[stop, there] - drive[here, there]
            fits = (
                start <= late[stop] and start + service[stop] + drive[stop, there] <= latest[at + 1]
            )
            if fits and extra < best:
                best, where = extra, (vehicle, at + 1)
            clock = max(clock + drive[here, there], early[there]) + service[there]
    vehicle, at = where
    if vehicle >= 0:
        for later in range(tours.shape[1] - 1, at, -1):
            tours[vehicle, later] = tours[vehicle, later - 1]
        tours[vehicle, at] = stop
    return vehicle >= 0
