"""The simulator's customers at a live checkout, and a plain check of the routes that result."""

import datetime as dt
import math

import pandas as pd

from tests.simulator import customers, minutes

SUNDAY = dt.date(2027, 1, 3)
FIELDS = ("zone", "x", "y", "size", "service")


def book_weeks(bookings, config, schedule, weeks, seed=0):
    """A row for each week. Each customer takes the offer that they like best."""
    rows = []
    for number, week in enumerate(customers(config, schedule, weeks, seed)):
        today, accepted, lost = SUNDAY + dt.timedelta(7 * number), {}, 0
        for turn, (drawn, wanted) in enumerate(week):
            order = {"order_id": f"{number}-{turn}", **{name: drawn[name] for name in FIELDS}}
            offers = {
                (slot.day, minutes(slot.start)): slot for slot in bookings.offer(order, today)
            }
            slot = next((offers[each[:2]] for each in wanted if each[:2] in offers), None)
            lost += bool(wanted and not slot)
            if slot:
                bookings.book(order, slot)
                accepted.setdefault(slot.date, []).append((order, slot))
        distance = sum(check(config, bookings.routes(d), own) for d, own in accepted.items())
        rows.append({"orders": len(week), "lost": lost, "distance": distance})
    return pd.DataFrame(rows)


def check(config, routes, accepted):
    """Drive the routes afresh from the orders and their slots. Returns the distance."""
    depot, fleet, waiting = (
        config["depot"],
        config["fleet"],
        {o["order_id"]: (o, s) for o, s in accepted},
    )
    pace, driven = 60 / config["travel"]["speed"], 0.0
    assert routes["vehicle"].nunique() <= fleet["vehicles"]
    for _, tour in routes.groupby("vehicle"):
        here, clock, load = (depot["x"], depot["y"]), minutes(depot["opens"]), 0.0
        for name in tour["order_id"].iloc[1:]:
            order, slot = waiting.pop(name)
            leg = math.dist(here, there := (order["x"], order["y"]))
            clock = max(clock + leg * pace, minutes(slot.start))
            assert clock <= minutes(slot.end) + 1e-5
            here, clock, load = there, clock + order["service"], load + order["size"]
            driven += leg
        leg = math.dist(here, (depot["x"], depot["y"]))
        assert clock + leg * pace <= minutes(depot["closes"]) + 1e-5
        assert load <= fleet["capacity"] + 1e-5
        driven += leg
    assert not waiting
    return driven
