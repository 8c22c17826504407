"""A three-zone week whose figures can be checked on paper."""

import numpy as np
import pandas as pd
import pytest

from planner.io.tables import csv_text
from planner.jobs.cli import run
from planner.model.calendar import Calendar, Day
from planner.model.demand import Amount, Demand, Orders
from planner.model.evaluation import Effort, Evaluation, WeekRange
from planner.model.fleet import Vehicle
from planner.model.problem import Problem, Zone
from planner.model.routes import Routes, RoutingProblem, SampleDay
from planner.model.sampling import Sampling
from planner.model.schedule import Schedule, Window
from planner.model.search import Outcome, Replication, TracePoint
from planner.model.travel import Travel

HOSTILE = "\"'><img src=x onerror=console.error(1)></script>"
ZONES = ("02129", "<b>North</b>", HOSTILE)
VAN = Vehicle("<b>van</b>", 100, 480, 1080)


@pytest.fixture
def hostile():
    return HOSTILE


@pytest.fixture
def problem():
    points = np.array([[42.30, -71.10], [42.31, -71.11], [42.40, -71.10], [42.30, -71.00]])
    unknown = np.full(4, np.nan)
    orders = Orders(np.zeros(4, int), 1, np.array([0, 0, 1, 2]), points, unknown, unknown)
    return Problem(
        Calendar([Day("Mon", 480, 1080, (VAN,)), Day("Tue", 480, 1080, (VAN, VAN))]),
        tuple(Zone(name, (), ()) for name in ZONES),
        (42.35, -71.05),
        Demand(orders, Amount(1), Amount(10)),
        Travel(30, geographic=True),
    )


@pytest.fixture
def schedule():
    windows = (Window("Mon", 480, 660), Window("Tue", 540, 720), Window("Tue", 840, 1020))
    return Schedule({zone: (window,) for zone, window in zip(ZONES, windows, strict=True)})


@pytest.fixture
def previous(schedule):
    return Schedule({**schedule.windows, "02129": (Window("Tue", 600, 780),), "Gone": ()})


def scores(unserved, distance):
    unserved, distance = np.array(unserved, float), np.array(distance, float)
    days = np.ones((4, 2))
    return Evaluation(
        cost=distance + 50 * unserved,
        unserved=unserved,
        distance=distance,
        orders=np.full(4, 100.0),
        first_choice=np.full(4, 40.0),
        left=np.zeros(4),
        turned_away=np.zeros(4),
        caps_reached=np.zeros(0),
        booked=np.full(4, 100.0),
        wait=np.full(4, 250.0),
        zone_wait=np.array([2.0, 3, 3]),
        day_orders=50 * days,
        day_unserved=days * unserved[:, None] / 2,
        day_minutes=300 * days,
        day_load=80 * days,
        zone_orders=np.array([50.0, 30, 20]),
        zone_unserved=unserved.mean() * np.array([0.25, 0, 0.75]),
        week_ranges={
            "unserved": WeekRange.of(unserved),
            "lost": WeekRange.of(unserved),
            "distance": WeekRange.of(distance),
            "cost": WeekRange.of(distance + 50 * unserved),
        },
        effort=Effort(200, settled=True),
        sampling=Sampling(100.0, np.full(4, 100.0)),
    )


@pytest.fixture
def outcome(schedule):
    return Outcome(
        schedule,
        scores([1, 3, 5, 7], [1200, 1210, 1190, 1200]),
        previous=scores([4, 6, 8, 10], [1190, 1220, 1180, 1210]),
        replications=(Replication(1350, 1400, True), Replication(1300, 1450, False)),
        trace=(TracePoint(0, 1900), TracePoint(0.5, 1500), TracePoint(1, 1400)),
    )


@pytest.fixture
def sample_day(problem):
    legs = 10 * (1 - np.eye(4))
    earliest, latest = np.array([0.0, 600, 600, 600]), np.full(4, 780.0)
    day = RoutingProblem(legs, legs, earliest, latest, np.full(4, 15.0), np.ones(4), (VAN,), 50)
    points = np.vstack([problem.depot, problem.demand.source.point[1:]])
    return SampleDay("Mon", points, day, Routes(((1, 2),), (3,), 30))


@pytest.fixture
def routes():
    """A ten-minute drive to a window that opens at ten."""
    return pd.DataFrame(
        {
            "vehicle": [HOSTILE] * 3,
            "order_id": ["", "<b>North</b>", HOSTILE],
            "lat": [42.35, 42.4, 42.3],
            "lon": [-71.05, -71.1, -71.0],
            "arrival": ["", "08:10", "10:35:30"],
            "start": ["08:00", "10:00", "10:35:30"],
            "service": [np.nan, 15, 20],
            "earliest": ["", "10:00", ""],
            "latest": ["", "12:00", "11:00"],
        }
    )


@pytest.fixture
def route_summary():
    return {
        "orders": 3,
        "served": 2,
        "distance": 31.2,
        "vehicles": 2,
        "tours": [{"vehicle": HOSTILE, "return": "11:10"}],
        "notes": [HOSTILE],
    }


@pytest.fixture
def promise_page(routes, tmp_path):
    """Runs `promise` on those routes, with legs that never vary, and gives its page."""

    def promise_page(without=()):
        table = routes.assign(leg_mean=[np.nan, 10, 20.5], leg_sd=0).drop(columns=list(without))
        (tmp_path / "routes.csv").write_text(csv_text(table))
        assert run(["promise", tmp_path / "routes.csv", "--out", tmp_path / "promise"]) == 0
        return (tmp_path / "promise/report.html").read_text(encoding="utf-8")

    return promise_page


@pytest.fixture
def comparison():
    def row(variant, reference, unserved, distance):
        means = {"unserved": unserved, "distance": distance, "cost": distance + 50 * unserved}
        firsts = {"unserved": 9, "distance": 1000, "cost": 1450}
        columns = {**means, **{f"{key}_change": means[key] - firsts[key] for key in means}}
        ranges = {"": 0, "_low": -1, "_high": 1}
        return {"variant": variant, "reference": reference, "first_choice": 0.4} | {
            key + end: value + half
            for key, value in columns.items()
            for end, half in ranges.items()
        }

    return pd.DataFrame(
        [
            row(HOSTILE, False, 9, 1000),
            row("fleet.vehicles=8", False, 2, 1040),
            row("no windows", True, 1, 600) | {"first_choice": np.nan},
        ]
    )
