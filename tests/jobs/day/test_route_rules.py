"""Pickups, priorities, ranges, rates, breaks by hours, compartments, parts, nights and balance."""

import numpy as np
import pandas as pd
import pytest
import vrplib

import planner
from planner.io.orders.instance import solution_text
from planner.jobs.day.problem import instance_workday
from planner.model.errors import InputError
from planner.model.priority import are_strict, by_priority
from planner.model.routes import Routes
from planner.solvers.routing.checker import check, costed


@pytest.fixture
def field(root):
    def route(case, name="orders", **overrides):
        folder = root / "tests" / "field" / case
        changed = {key.replace("__", "."): value for key, value in overrides.items()}
        config = folder / "config.yaml"
        return planner.route_day(
            folder / f"{name}.csv", config=config, overrides=changed, write=False
        )

    return route


def served(run):
    return run.routes[run.routes["kind"] == "order"].set_index("order_id")


def route(orders, settings, **options):
    return planner.route_day(pd.DataFrame(orders), config=settings, write=False, **options)


def test_field_case_priority(field):
    run = field("priority")
    assert "URGENT" in served(run).index and len(served(run)) == 2
    assert run.summary["distance"] == 40 and run.summary["unserved_cost"] == 1e6


def test_field_case_returns(field):
    assert len(served(field("returns", "empties"))) == 1
    typed = served(field("returns", "typed"))
    assert list(typed.index) == ["D1", "R1"]
    assert typed[["size", "pickup"]].to_numpy().tolist() == [[80, 0], [0, 70]]


def test_field_case_break_dodged(field, caplog):
    assert "break" in set(field("break-dodged", fleet__break__after="6h").routes["kind"])
    assert "no break" not in caplog.text
    assert "break" not in set(field("break-dodged").routes["kind"])
    assert "over six hours have no break" in caplog.text


def test_field_case_range(field):
    tours = field("range", fleet__max_distance=100).summary["tours"]
    assert [tour["distance"] for tour in tours] == [80, 80]
    assert "max_distance" in field("range", fleet__max_distance=70).unserved["reason"][0]


@pytest.mark.parametrize("name", ["orders", "halves"])
def test_field_case_split_order(field, name):
    run = field("split-order", name, demand__split=True)
    parts = served(run).filter(like="BIG", axis=0)
    assert parts["size"].sum() == 30 and parts["vehicle"].nunique() == 2
    assert (run.summary["orders"], run.summary["served"]) == (2, 2)


def test_field_case_night_slot(field):
    for closes in ("24:00", "04:00"):
        stop = served(field("night-slot", depot__closes=closes)).loc["A"]
        assert (stop["start"], stop["latest"]) == ("22:00", "26:00")


def test_the_small_hours_belong_to_the_night_before(settings):
    settings["depot"] |= {"opens": "20:00", "closes": "04:00"}
    settings["travel"]["by_hour"] = {"01:00": 2, "05:00": 1}
    settings["fleet"]["break"] = {"length": 30, "earliest": "23:30", "latest": "00:30"}
    orders = {"order_id": ["A", "B"], "x": [10, 20], "y": 0, "slot": ["21:00-22:00", "01:30-03:00"]}
    run = route(orders, settings, overrides={"fleet.vehicles": 1})
    assert served(run).loc["B", "start"] == "25:30"
    assert run.routes.set_index("kind").loc["break", "start"] == "23:30"
    assert run.summary["tours"][0]["return"] == "26:20"


def test_one_vip_comes_before_any_number_of_others(settings):
    settings["fleet"]["vehicles"], settings["costs"] = 1, {"unserved": 50}
    orders = {
        "x": [1] * 20 + [20],
        "y": 0,
        "size": [5] * 20 + [100],
        "priority": [""] * 20 + ["VIP"],
    }
    run = route(orders | {"order_id": range(21)}, settings)
    assert list(served(run).index) == ["20"] and run.summary["cost"] == 40 + 20 * 50


def test_each_level_of_priority_outweighs_all_below_it():
    rng = np.random.default_rng(0)
    penalties, levels = rng.uniform(1, 100, 60), rng.integers(5, size=60)
    weights = by_priority(penalties, levels)
    assert are_strict(penalties, levels)
    assert all(weights[at] > weights[levels < levels[at]].sum() for at in range(60))
    many = np.arange(60.0)
    assert not are_strict(penalties, many)
    assert (np.diff(by_priority(np.full(60, 100.0), many)) > 0).all()


def test_an_order_is_left_where_its_own_penalty_is_cheaper(settings):
    settings["costs"] = {"distance": 2}
    run = route({"order_id": ["A", "B"], "x": [10, -10], "y": 0, "penalty": [39, 41]}, settings)
    assert list(served(run).index) == ["B"] and run.summary["cost"] == 40 + 39
    assert "its penalty" in run.unserved["reason"][0]


def test_the_type_that_is_cheaper_to_drive_takes_the_far_order(settings):
    settings["fleet"] = {
        "capacity": 1,
        "types": {
            "diesel": {"vehicles": 1, "cost": {"distance": 3}},
            "electric": {"vehicles": 1, "cost": {"distance": 0.5}},
        },
    }
    run = route({"order_id": ["near", "far"], "x": [5, 50], "y": 0}, settings)
    assert served(run)["vehicle"].to_dict() == {"near": "diesel-1", "far": "electric-1"}
    assert (run.summary["cost"], run.summary["vehicle_cost"]) == (3 * 10 + 0.5 * 100, 0)


def test_item_rows_fill_their_compartments(settings):
    settings["fleet"] = {
        "types": {
            "dry": {"vehicles": 1, "capacity": {"Dry": 100}},
            "cold": {"vehicles": 1, "capacity": {"Dry": 20, "Chilled": 10}},
        }
    }
    settings["demand"]["columns"] = {"compartment": "ProductType", "size": "Kg"}
    items = {"order_id": list("AAAB"), "x": [1, 1, 1, 2], "y": 0, "Kg": [5, 5, 5, 90]}
    stops = served(route(items | {"ProductType": ["Dry", "chilled", "Dry", "Dry"]}, settings))
    assert stops.loc["A", ["vehicle", "size", "size_Chilled"]].tolist() == ["cold-1", 10, 5]
    with pytest.raises(InputError, match=r"ProductType is 'Frozen'.*fleet.capacity"):
        route(items | {"ProductType": ["Dry", "Frozen", "Dry", "Dry"]}, settings)


def test_pickups_go_by_capacity_and_a_bad_cell_is_named(settings, caplog):
    settings["fleet"] = {"vehicles": 1, "capacity": {"kg": 100, "crates": 5}}
    orders = {"order_id": ["A", "B"], "x": [1, 2], "y": 0, "kg": 1, "crates": 1}
    assert route(orders | {"pickup_crates": [3, 3]}, settings).summary["served"] == 1
    assert route(orders | {"pickup_kg": [3, 3]}, settings).summary["served"] == 2
    with pytest.raises(InputError, match="pickup_kg is 'some'"):
        route(orders | {"pickup_kg": [3, "some"]}, settings)
    assert route(orders | {"pickup": "High Street"}, settings).summary["served"] == 2
    assert "'pickup' holds no numbers" in caplog.text


def test_balance_evens_out_shifts_within_its_cost(settings, forty):
    settings["fleet"]["capacity"] = 160
    cheapest, even = (
        route(forty, settings | more).summary for more in ({}, {"routes": {"balance": "10%"}})
    )
    gaps = [np.ptp([tour["minutes"] for tour in each["tours"]]) for each in (cheapest, even)]
    assert gaps[1] < gaps[0] / 2 and even["cost"] <= 1.1 * cheapest["cost"] and even["served"] == 40
    assert [even["balance"][name] for name in ("gap_before", "gap")] == pytest.approx(
        gaps, abs=0.02
    )
    with pytest.raises(InputError, match=r"routes.balance.*such as 2%"):
        route(forty, settings | {"routes": {"balance": 3}})


def test_routes_under_risk_keep_the_rules_and_exact_refuses_them(settings, forty):
    settings["fleet"] |= {
        "max_distance": 90,
        "break": {"length": 20, "after": 100},
        "cost": {"distance": 2},
    }
    orders = forty[:14].assign(pickup=[40, 0] * 7, latest="11:00")
    run = route(orders, settings, risk="lateness", time_limit=1.5)
    assert run.summary["served"] == 14 and "break" in set(run.routes["kind"])
    assert served(run).groupby("vehicle")["pickup"].sum().max() <= 100
    assert max(tour["distance"] for tour in run.summary["tours"]) <= 90
    with pytest.raises(InputError, match=r"max_distance, cost.distance, break, pickup"):
        route(orders, settings, risk="lateness", exact=True)


@pytest.mark.parametrize(
    ("name", "rounding", "scale"),
    [
        ("HFVRP-X115-HVRP", None, 1),
        ("PCVRPTW-C1_10_1", "dimacs", 10),
        ("VRPB-X-n561-50-k22", "nearest", 1),
    ],
)
def test_the_best_known_routes_of_more_fleets_have_their_published_cost(
    shared, name, rounding, scale
):
    path = shared / "data" / "more-fleets" / f"{name}.vrp"
    day, known = instance_workday(path, rounding), vrplib.read_solution(path.with_suffix(".sol"))
    tours = [tuple(tour) for tour in known["routes"]]
    tours += [()] * (len(day.problem.vehicles) - len(tours))
    left = tuple(set(range(1, day.problem.customers + 1)).difference(*tours))
    routes = costed(day.problem, Routes(tuple(tours), left, 0.0))
    assert check(day.problem, routes) == []
    assert scale * float(solution_text(day, routes).split()[-1]) == pytest.approx(
        known["cost"], abs=0.01
    )
