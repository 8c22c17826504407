"""Caps are planned and scored as a booking system counts them, which the simulator checks."""

import json

import pandas as pd
import pytest

import planner
from planner.io.config.load import config_yaml, load_config
from planner.io.schedules.schedule_file import read_schedule
from planner.jobs.cli import run
from planner.jobs.week.problem.case import load_case
from planner.solvers.schedule.caps.cautious import with_cautious_caps
from tests.jobs.week.test_caps import BRIEF, BUSY, SOONEST, scored, table
from tests.jobs.week.test_customers import agrees
from tests.simulator import simulate

HOURS = [("08:00", "11:00"), ("10:00", "13:00"), ("11:00", "14:00")]
"""The first and the last touch, which is no overlap. The middle one overlaps both."""
SCHEDULE = pd.DataFrame(
    [
        (str(zone), day, *hours)
        for zone in range(1, 13)
        for day in (("Mon", "Wed"), ("Tue", "Thu"))[zone % 2]
        for hours in (HOURS[::2] if zone < 3 else [HOURS[zone % 3]])
    ],
    columns=["zone", "day", "start", "end"],
)
UNROUTED = {"search": {"final_scenarios": 300, "final_rounds": 1}}


def naming(system, config=BUSY, **keys):
    return config | {"booking": {"system": system, **keys}}


def caps_of(window, day):
    windows = ((w.day, w.zone, w.start, window) for w in SCHEDULE.itertuples())
    return table(*windows, *((name, "", "", day) for name in BUSY["days"]))


@pytest.mark.parametrize(("system", "cap"), [("woocommerce", 13), ("zapiet", 3), ("none", 3)])
def test_given_caps_turn_away_as_the_system_would(system, cap):
    caps = caps_of(cap, day=15)
    summary = scored(naming(system) | UNROUTED, SCHEDULE, caps=caps)
    weeks = simulate(naming(system), SCHEDULE, 200, rounds=0, caps=caps)
    assert summary["turned_away"]["mean"] > 5
    assert agrees(summary["turned_away"], weeks["turned_away"])
    assert any("cannot cap a whole day" in w for w in summary["warnings"]) == (system != "none")
    assert all(cap["zone"] for cap in summary["caps"]) == (system != "none")


def test_woocommerce_takes_a_cap_of_0_for_no_cap():
    summary = scored(naming("woocommerce") | BRIEF, SCHEDULE, caps=caps_of(0, day=0))
    assert summary["turned_away"]["mean"] == 0
    assert any("reads a cap of 0 as no cap" in warning for warning in summary["warnings"])


def test_a_plan_for_woocommerce_loses_fewer_there_and_says_how_many(tmp_path):
    config = naming("woocommerce", SOONEST, caps="day")
    config["search"] = {"effort": 0.01, "final_scenarios": 40, "final_rounds": 150}
    plan = planner.plan_schedule(config, out=tmp_path)
    free, capped = (
        simulate(config, plan.schedule, 40, rounds=150, caps=caps) for caps in (None, plan.caps)
    )
    assert capped["lost"].mean() < 0.75 * free["lost"].mean()
    for name in ("turned_away", "lost"):
        assert agrees(plan.summary[name], capped[name]), name
    assert len(plan.caps) == len(plan.schedule)
    assert "whose hours overlap" in (tmp_path / "report.html").read_text()
    assert run(["export", tmp_path, "--to", "slots"]) == 0
    slots = pd.read_csv(tmp_path / "slots.csv")
    assert slots["cap"].min() >= 1 and slots["day_cap"].isna().all()


def test_a_comparison_scores_each_system_by_its_own_count(tmp_path):
    config, systems = BUSY | BRIEF | {"booking": {"caps": "day"}}, ["zapiet", "woocommerce"]
    vary = {"booking.system": systems, "demand.customers": [115]}
    planner.compare_variants(config, vary=vary, references=False, out=tmp_path)
    rows = json.loads((tmp_path / "summary.json").read_text())["variants"]
    for number, (system, row) in enumerate(zip(systems, rows, strict=True), 1):
        schedule, caps = (
            pd.read_csv(tmp_path / f"{name}-{number}.csv") for name in ("schedule", "caps")
        )
        busier = naming(system) | {"demand": BUSY["demand"] | {"customers": 115}}
        weeks = simulate(busier, schedule, 100, rounds=0, caps=caps)
        assert caps["zone"].notna().all() and weeks["turned_away"].mean() > 1
        assert agrees(row["turned_away"], weeks["turned_away"]), system


def test_cautious_caps_count_overlaps_too(tmp_path):
    SCHEDULE.to_csv(tmp_path / "schedule.csv", index=False)
    problem = load_case(naming("woocommerce", caps="window")).problem
    caps = with_cautious_caps(problem, read_schedule(tmp_path)).cap_by_place
    assert caps["Mon", "6", 480] < caps["Mon", "4", 600]
    assert caps["Mon", "4", 600] == pytest.approx(caps["Mon", None, None], abs=1)


def test_a_config_that_names_no_system_resolves_as_it_did():
    assert "\nbooking: {caps: day}\n" in config_yaml(
        load_config(BUSY | {"booking": {"caps": "day"}})
    )
    with pytest.raises(planner.InputError, match=r"booking\.system: .*'woocommerce' or 'zapiet'"):
        load_config(naming("shopify"))
