import math

import pytest

from planner.jobs.week.problem.case import load_case
from planner.model.demand import Amount, Demand, Grid
from planner.solvers.demand.profile import profile
from planner.solvers.schedule.rules.visits import fleet_distance, zone_work


@pytest.mark.parametrize(
    ("rows", "columns", "customers", "service", "vehicles", "minutes"),
    [(2, 3, 32, 20, 1, 165.9), (4, 5, 200, 30, 3, 370.4)],
)
def test_a_zones_work_in_groups_1_and_10(rows, columns, customers, service, vehicles, minutes):
    demand = Demand(Grid(rows, columns, 500, customers), Amount(20), Amount(service))
    week = profile(demand, rows * columns)
    half_diagonal = math.sqrt(2 * week.area) / 2
    driving = 60 * fleet_distance(week.weekly_high, vehicles, week.area, half_diagonal) / 5000
    work = zone_work(week.weekly_high, driving, week.share, week.service)
    assert work == pytest.approx(minutes, abs=0.05)


@pytest.mark.parametrize(
    ("rows", "columns", "customers", "service", "tours", "printed"),
    [(2, 3, 32, 20, 2, 166.3), (4, 5, 200, 30, 15, 390.5)],
)
def test_why_the_papers_table_3_differs(rows, columns, customers, service, tours, printed):
    """It counts the week's tours where formula 24 says vehicles, which is most of the difference.

    It also has the mean week under the root, and half the grid's own diagonal as the radius.
    """
    demand = Demand(Grid(rows, columns, 500, customers), Amount(20), Amount(service))
    week = profile(demand, rows * columns)
    area, radius = week.area * customers / week.weekly_high, 250 * math.hypot(rows, columns)
    driving = 60 * fleet_distance(week.weekly_high, tours, area, radius) / 5000
    work = zone_work(week.weekly_high, driving, week.share, week.service)
    assert work == pytest.approx(printed, abs=0.06)


# Group 1 again. A zone has 140 minutes of service and about 25 of driving.
CONFIG = """
days: [Mon, Tue, Wed, Thu]
depot: {x: 716, y: 168, opens: "08:00", closes: "14:00"}
fleet: {vehicles: 1}
demand: {grid: {rows: 2, columns: 3, cell: 500}, customers: 32, service: 20}
travel: {speed: 5000}
"""


@pytest.mark.parametrize(
    ("windows", "visits"),
    [
        ({"width": "3h"}, 1),
        ({"width": 150}, 2),
        ({"width": "1h"}, 3),
        ({"width": 15}, 4),
        ({"width": "all-day"}, 1),
        ({"width": "3h", "visits": "auto+2"}, 3),
        ({"width": "1h", "visits": "auto+2"}, 4),
        ({"width": "1h", "min_gap": 2}, 2),
        ({"width": "3h", "fixed": [{"day": "Mon"}, {"day": "Thu"}]}, 2),
    ],
)
def test_auto_visits_follow_the_work_within_what_the_rules_allow(tmp_path, windows, visits):
    (tmp_path / "config.yaml").write_text(CONFIG)
    zones = load_case(tmp_path / "config.yaml", {"windows": windows}).problem.zones
    assert {len(days) for zone in zones for days in zone.day_sets} == {visits}
