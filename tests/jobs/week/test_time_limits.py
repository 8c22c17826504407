"""Runs whose routing never ends. The clock moves only while a task is stuck."""

import itertools
import time

import pytest

import planner
from planner.io.schedules.schedule_file import read_schedule
from planner.jobs import cli
from planner.jobs.week.problem.case import load_case
from planner.model.control import Deadline
from planner.model.stopping import raise_if_stopped
from planner.solvers.engine.parallel.workers import Workers
from planner.solvers.schedule.recourse.pace import measure_pace
from planner.solvers.schedule.recourse.weeks import Trial, tallies
from planner.solvers.schedule.rules.zones import violations
from planner.solvers.schedule.search.start import first_plan

LIMIT = 20
SCORING = "planner.solvers.schedule.recourse.effort.tallies"
SEARCH = "planner.solvers.schedule.search.loop.Search._after"


@pytest.fixture
def stuck(monkeypatch):
    """Make a function hang, after so many calls that go through, until it is abandoned."""
    clock = [0.0]
    # Other work takes no time on this clock, so only a slow machine keeps it short.
    monkeypatch.setattr("planner.solvers.schedule.recourse.pace.WORK_A_SECOND", 50_000)
    monkeypatch.setattr(Deadline, "now", classmethod(lambda _: clock[0]))

    def hang(name, usual=None, after=0):
        calls = itertools.count()

        def slow(*arguments, **keywords):
            if next(calls) < after:
                return usual(*arguments, **keywords)
            for _ in range(2000):
                raise_if_stopped()
                clock[0] += 0.1
                time.sleep(0.005)
            raise AssertionError("It was never abandoned.")

        monkeypatch.setattr(name, slow)

    return hang


def plan(town, overrides=None, **options):
    quick = {"search.effort": 0.001, **(overrides or {})}
    run = planner.plan_schedule(town, time_limit=LIMIT, overrides=quick, write=False, **options)
    assert any("--time-limit" in warning for warning in run.summary["warnings"])
    assert len(run.schedule) == 5 and not run.summary["partial"]
    return run


def test_a_search_that_hangs_keeps_its_state_and_leaves_time_to_score(town, stuck):
    stuck(SEARCH)
    summary = plan(town).summary
    assert "search" in summary["cut_short"] and summary["distance"]["mean"] > 0


@pytest.mark.parametrize("caps", ["none", "both"])
def test_scoring_that_hangs_at_once_gives_no_figure(town, stuck, caps):
    stuck(SCORING)
    run = plan(town, {"booking.caps": caps})
    summary = run.summary
    assert "scoring" in summary["cut_short"] and summary["evaluation"]["withheld"]
    assert summary["distance"] is summary["orders"] is summary["search_gain"] is None
    assert all(cap["reached"] is None for cap in summary["caps"])


def test_scoring_that_hangs_later_keeps_the_first_weeks(town, unbroken, stuck):
    stuck(SCORING, tallies, after=2)
    schedule = unbroken / "schedule.csv"
    cut = planner.evaluate_schedule(town, schedule, time_limit=LIMIT, write=False).summary
    assert "scoring" in cut["cut_short"] and "may be too low" in str(cut["warnings"])
    assert 2 <= cut["evaluation"]["weeks"] < 40


@pytest.mark.parametrize("flags", [{}, {"replay": True}, {"live": True}])
def test_evaluate_withholds_what_it_could_not_route(town, unbroken, stuck, flags):
    stuck(SCORING)
    stuck("planner.solvers.booking.policy.live_week")
    schedule = unbroken / "schedule.csv"
    run = planner.evaluate_schedule(town, schedule, time_limit=LIMIT, write=False, **flags)
    assert run.summary["cut_short"] == ["scoring"] and run.summary["cost"] is None


def test_a_live_evaluation_that_runs_out_of_time_exits_0(town, unbroken, stuck, tmp_path, capsys):
    stuck("planner.solvers.booking.policy.live_week")
    command = ["evaluate", town, unbroken, "--live", "--time-limit", 3, "--out", tmp_path / "run"]
    assert cli.run(command) == 0
    assert "They need --time-limit" in capsys.readouterr().out


def test_a_schedule_in_use_is_kept_when_no_gain_could_be_shown(town, unbroken, stuck):
    stuck(SCORING)
    replan = plan(town, previous=unbroken / "schedule.csv").summary["replan"]
    assert replan["kept_previous"] and replan["gain"] is None and not replan["changes"]


@pytest.mark.parametrize("kind", ["day", "window"])
def test_caps_chosen_without_routing_hold_an_overloaded_town(town, stuck, kind):
    stuck("planner.solvers.schedule.caps.solve._with_caps")
    summary = plan(town, {"booking.caps": kind, "demand.weekly": 300}).summary
    assert "caps" in summary["cut_short"]
    accepted = summary["orders"]["mean"] - summary["turned_away"]["mean"]
    assert accepted > 15 and summary["unserved"]["mean"] < 0.1 * accepted


@pytest.mark.parametrize(
    ("name", "stage"),
    [
        ("planner.solvers.schedule.recourse.variations.tallies", "variations"),
        ("planner.jobs.week.report.sample_days", "sample day"),
    ],
)
def test_what_is_not_essential_is_left_out(town, stuck, name, stage):
    stuck(name)
    summary = plan(town).summary
    assert summary["cut_short"] == [stage] and summary["distance"]["mean"] > 0


def test_the_published_search_keeps_a_schedule_that_obeys_the_rules(town, stuck, tmp_path):
    stuck("planner.solvers.schedule.paper.warm_routes.WarmRouter.cost")
    paper = {"search.method": "paper"}
    run = planner.plan_schedule(town, time_limit=LIMIT, overrides=paper, out=tmp_path / "run")
    assert "search" in run.summary["cut_short"] and run.summary["replications"] == []
    assert violations(load_case(town).problem, read_schedule(run.folder / "schedule.csv")) == []


def test_exact_samples_that_were_abandoned_give_no_bound(town, stuck):
    pytest.importorskip("pyscipopt")
    stuck("planner.solvers.schedule.exact.solve.solve_sample")
    summary = plan(town, exact=True).summary
    assert "search" in summary["cut_short"] and summary["gap"] is None


def test_the_choice_of_zones_gives_way_to_the_plan(root, stuck, monkeypatch):
    monkeypatch.setattr("planner.jobs.week.zone_count._LEAST_WORK", 0)
    stuck("planner.jobs.week.zone_count._cheapest")
    auto = {"demand.zoning": {"design": "auto"}, "report": {}, "search.effort": 0.001}
    auto |= {"search.final_scenarios": 4, "search.final_rounds": 10}
    town = root / "configs" / "town.yaml"
    run = planner.plan_schedule(town, time_limit=LIMIT, overrides=auto, write=False)
    assert "zones" in run.summary["cut_short"] and run.summary["distance"]


def test_compare_writes_its_schedules_when_nothing_can_be_routed(town, stuck, tmp_path):
    for name in (SEARCH, SCORING, "planner.solvers.schedule.references.fit_sample"):
        stuck(name)
    vary = {"fleet.vehicles": [1, 2]}
    run = planner.compare_variants(town, vary=vary, time_limit=LIMIT, out=tmp_path / "run")
    assert set(run.summary["cut_short"]) == {"search", "references", "scoring"}
    assert all(row["cost"] is row["change"] is None for row in run.summary["variants"])
    assert (run.folder / "schedule-2.csv").exists()


def test_a_page_that_would_overrun_the_limit_is_left_out(town, stuck, monkeypatch):
    monkeypatch.setattr("planner.jobs.week.report._ZONES_A_SECOND", 0.1)
    summary = plan(town).summary
    assert "report" in summary["cut_short"] and "report.html" not in summary["outputs"]


def test_a_fit_that_cannot_be_tested_in_time_is_still_written(root, stuck):
    stuck("planner.jobs.promise.fit.backtest")
    run = planner.fit_travel(root / "scenarios" / "legs.csv", time_limit=1, write=False)
    assert run.summary["cut_short"] == ["held out"] and run.summary["held_out"] is None


def test_promises_outlast_a_simulation_that_hangs(stuck, tmp_path):
    stuck("planner.jobs.promise.promising.simulate_trip")
    routes = tmp_path / "routes.csv"
    routes.write_text("vehicle,order_id,leg_mean\n1,a,10\n1,b,12\n")
    options = {"depart": "08:00", "spread": 0.2, "simulate": 10}
    run = planner.promise_windows(routes, time_limit=1, write=False, **options)
    assert run.summary["cut_short"] == ["simulation"] and "simulation" not in run.summary
    assert len(run.promises) == 2


def test_slow_routing_lowers_the_pace_by_which_work_is_sized(town, stuck):
    stuck("planner.solvers.schedule.recourse.pace.tally_days")
    problem, workers = load_case(town).problem, Workers(1)
    trial = Trial(problem, first_plan(problem, 0), 0)
    measure_pace(trial, workers, Deadline())
    assert workers.pace == 1
    measure_pace(trial, workers, Deadline(LIMIT))
    assert workers.pace < 0.5
