"""A generated town whose fleet has every feature, and a plain driver for its routes.csv."""

import math

import numpy as np
import pandas as pd

from tests.simulator import minutes

LUNCH = {"length": 30, "earliest": "11:30", "latest": "13:30"}
CONFIG = {
    "days": ["Mon", "Tue", "Wed"],
    "depots": {
        "north": {"x": 10, "y": 18, "opens": "07:00", "closes": "17:00"},
        "south": {"x": 10, "y": 2, "opens": "08:00", "closes": "17:00"},
    },
    "fleet": {
        "break": LUNCH,
        "max_duration": "9h",
        "types": {
            "van": {
                "vehicles": 2,
                "depot": "north",
                "capacity": {"kg": 120, "m3": 5},
                "reload": 15,
                "cost": {"fixed": 10, "hour": 3},
            },
            "cold": {
                "vehicles": 1,
                "depot": "south",
                "capacity": {"kg": 400, "m3": 20},
                "skills": ["fridge"],
                "cost": {"fixed": 30},
            },
        },
    },
    "windows": {"width": "4h", "step": "2h", "visits": 2},
    "demand": {"service": 12, "parking": 3},
    "travel": {
        "speed": 30,
        "detour": 1,
        "spread": 0.25,
        "by_hour": {"07:30": 1.6, "09:30": 1, "15:00": 1.4},
    },
    "costs": {"unserved": 200},
}


def orders(count, seed=0):
    rng = np.random.default_rng(seed)
    x, y = rng.uniform(0, 20, (2, count)).round(2)
    return pd.DataFrame(
        {
            "order_id": [f"A{number}" for number in range(count)],
            "zone": [
                f"Z{int(east // 10)}{int(north // 7)}" for east, north in zip(x, y, strict=True)
            ],
            "x": x,
            "y": y,
            "kg": rng.integers(2, 25, count),
            "m3": rng.integers(1, 12, count) / 10,
            "skills": np.where(rng.random(count) < 0.15, "fridge", ""),
            "ready": np.where(rng.random(count) < 0.05, "08:30", "00:00"),
        }
    )


def history(weeks=6, weekly=100):
    dates = pd.Timestamp("2026-01-05") + pd.to_timedelta(
        np.arange(weeks * weekly) * 7 // weekly, "D"
    )
    return orders(weeks * weekly, 1).assign(date=dates)


def day_orders(count=40):
    opens = 8 + np.arange(count) % 3 * 2
    return orders(count).assign(
        earliest=[f"{hour:02}:00" for hour in opens], latest=[f"{h + 3}:00" for h in opens]
    )


def clock_of(text):
    return sum(float(part) / 60**power for power, part in enumerate(text.split(":"), -1))


def drive(clock, free):
    """Through each period in turn. It takes arrays."""
    for end, factor in (450, 1), (570, 1.6), (900, 1), (math.inf, 1.4):
        driven = np.clip((end - clock) / factor, 0, free)
        clock, free = clock + driven * factor, free - driven
    return clock


def driven_starts(routes, given, noise=lambda: 1.0):
    """When each order starts. `noise` gives the factors of a leg, one for each day."""
    starts, given = {}, given.set_index("order_id")
    for _, tour in routes.groupby("vehicle"):
        depot, *rows = tour.itertuples()
        clock, here = clock_of(depot.start), (depot.x, depot.y)
        for row in rows:
            clock, here = (
                drive(clock, 2 * math.dist(here, (row.x, row.y)) * noise()),
                (row.x, row.y),
            )
            if row.kind == "order":
                clock = starts[row.order_id] = np.maximum(
                    clock, minutes(given.earliest[row.order_id])
                )
            else:
                clock = np.maximum(clock, clock_of(row.earliest))
            clock = clock + row.service
    return starts


def check(routes, given):
    """Hold routes.csv against the config and the orders, with none of the planner's code."""
    starts, given = driven_starts(routes, given), given.set_index("order_id")
    assert all(start <= minutes(given.latest[name]) + 0.02 for name, start in starts.items())
    for vehicle, tour in routes.groupby("vehicle"):
        kind = CONFIG["fleet"]["types"][vehicle.split("-")[0]]
        depot, first, last = CONFIG["depots"][kind["depot"]], tour.iloc[0], tour.iloc[-1]
        at_depot = tour[tour["kind"].isin(["depot", "reload"])]
        assert set(zip(at_depot.x, at_depot.y, strict=True)) == {(depot["x"], depot["y"])}
        assert len(at_depot) == 1 or "reload" in kind
        for _, trip in tour.groupby(tour["kind"].isin(["depot", "reload"]).cumsum()):
            load = given.loc[trip["order_id"][trip["kind"] == "order"]]
            assert all(load[name].sum() <= most + 1e-6 for name, most in kind["capacity"].items())
            assert set(load["skills"]) <= {"", *kind.get("skills", ())}
            assert clock_of(trip["start"].iloc[0]) >= load["ready"].map(minutes).max() - 0.02
        assert (tour["service"][tour["kind"] == "order"] == 15).all()
        left, home = clock_of(first.start), math.dist((last.x, last.y), (first.x, first.y))
        back = drive(clock_of(last.start) + last.service, 2 * home)
        assert minutes(depot["opens"]) <= left < back <= min(1020, left + 540) + 0.02
        breaks = tour[tour["kind"] == "break"]
        if left < 690 - 0.02 and back > 810 + 0.02:
            assert list(breaks["service"]) == [30]
        assert breaks["start"].map(clock_of).between(690, 810.02).all()
    return starts
