import csv
import datetime as dt
import json
import random

import pytest

from planner.jobs.cli import run

CENTRES = {"North": (0, 6), "East": (6, 0), "South": (0, -6), "West": (-6, 0), "Mid": (1, 1)}
CONFIG = """\
version: 1
days: [Mon, Tue, Wed]
depot: {x: 0, y: 0, opens: "08:00", closes: "14:00"}
fleet: {vehicles: 1, capacity: 100}
windows: {width: 120, step: 60, visits: 1}
demand: {orders: orders.csv, until: 2025-03-02, service: 20, size: 1}
travel: {speed: 30}
costs: {unserved: 50}
search: {effort: 0.05, replications: 2, final_scenarios: 40, final_rounds: 30}
"""


def write_town(folder):
    """Twelve weeks of generated orders in five zones, of which the last four are for replay."""
    draw = random.Random(1)
    with (folder / "orders.csv").open("w", newline="") as file:
        rows = csv.writer(file)
        rows.writerow(["date", "zone", "x", "y"])
        for day in range(84):
            for zone in draw.choices(list(CENTRES), k=draw.randint(3, 6)):
                point = (round(draw.gauss(axis, 1), 2) for axis in CENTRES[zone])
                rows.writerow([dt.date(2025, 1, 6) + dt.timedelta(day), zone, *point])
    (folder / "town.yaml").write_text(CONFIG)
    return folder / "town.yaml"


@pytest.fixture
def town(tmp_path):
    return write_town(tmp_path)


@pytest.fixture(scope="session")
def unbroken(tmp_path_factory):
    """The folder of the town's plan on one core."""
    folder = tmp_path_factory.mktemp("unbroken")
    assert run(["plan", write_town(folder), "--jobs", 1, "--out", folder / "run"]) == 0
    return folder / "run"


@pytest.fixture
def same_plan(unbroken):
    def check(folder):
        assert (folder / "schedule.csv").read_bytes() == (unbroken / "schedule.csv").read_bytes()
        ours, theirs = (json.loads((f / "summary.json").read_text()) for f in (folder, unbroken))
        for key in ("partial", "unserved", "distance", "replications", "gap", "moves"):
            assert ours[key] == theirs[key], key

    return check
