"""Reported figures, against slower and plainer calculations."""

import json
from dataclasses import replace

import numpy as np
import pytest

import planner
from planner.jobs.cli import run
from planner.jobs.week.problem.case import load_case
from planner.model.calendar import Calendar
from planner.model.control import Deadline
from planner.model.evaluation import WeekRange
from planner.model.problem import Depot
from planner.model.search import SearchSettings
from planner.model.travel import Sites
from planner.solvers.engine.parallel.workers import Workers
from planner.solvers.routing.solve import solve
from planner.solvers.schedule.behaviours import behaviours
from planner.solvers.schedule.recourse.evaluation import evaluate
from planner.solvers.schedule.recourse.plans import to_schedule
from planner.solvers.schedule.recourse.sample_week import sample_days
from planner.solvers.schedule.search.start import first_plan
from planner.solvers.travel.legs import matrices

BIG = {"demand.weekly": 1350, "fleet.vehicles": 20}


def started(root, overrides=None):
    problem = load_case(root / "configs" / "town.yaml", overrides).problem
    return problem, to_schedule(problem, first_plan(problem, 0))


def scored(case, seed=0, **settings):
    shared = {"seed": seed, "workers": Workers(2), "deadline": Deadline()}
    return evaluate([case], SearchSettings(**settings), **shared)[0]


@pytest.mark.parametrize("pace", [0.5, 1.5])
def test_a_short_limit_on_stated_weeks_routes_few_of_them_well(root, slow_machine, pace):
    case, machine = started(root, BIG), slow_machine(pace)
    settings = SearchSettings(final_scenarios=30)
    [found] = evaluate([case], settings, seed=0, workers=machine, deadline=Deadline(4))
    assert machine.now <= 4 and 2 <= len(found.cost) < 10 and not found.effort.withheld
    careful = scored(case, final_scenarios=1, final_rounds=60_000)
    assert found.distance[0] == pytest.approx(careful.distance[0], rel=0.05)


def test_an_interval_from_too_few_weeks_is_not_shown(root, tmp_path, capsys):
    few = ["--set=search.final_scenarios=2", "--set=search.effort=0.001", "--out", tmp_path]
    assert run(["plan", root / "configs/town.yaml", *few]) == 0
    shown, summary = capsys.readouterr(), json.loads((tmp_path / "summary.json").read_text())
    assert summary["distance"]["high"] > 1.5 * summary["distance"]["mean"]
    assert "too few for intervals" in shown.err and "(" not in shown.out
    assert "95% interval" not in (tmp_path / "report.html").read_text()


@pytest.mark.parametrize("command", ["plan", "evaluate", "compare"])
def test_figures_that_would_be_far_off_are_withheld_everywhere(root, tmp_path, capsys, command):
    config, flags = root / "configs" / "town.yaml", [f"--set={k}={v}" for k, v in BIG.items()]
    schedule = tmp_path / "schedule.csv"
    zones = [zone.name for zone in load_case(config).problem.zones]
    schedule.write_text("zone,day,start,end\n" + "".join(f"{z},Mon,08:00,11:00\n" for z in zones))
    flags += [schedule] * (command == "evaluate")
    assert run([command, config, *flags, "--time-limit", 0, "--out", tmp_path / "run"]) == 0
    shown, summary = capsys.readouterr(), json.loads((tmp_path / "run/summary.json").read_text())
    for row in summary.get("variants", [summary]):
        assert row["distance"] is row["unserved"] is row["cost"] is None
    assert summary["evaluation"]["withheld"] and not summary["evaluation"]["settled"]
    page = (tmp_path / "run" / "report.html").read_text()
    for text in (" ".join(summary["warnings"]), shown.err, page):
        assert "The figures are withheld" in text
        assert f"--time-limit to {summary['evaluation']['enough_time_limit']}," in text
    assert " km" not in shown.out and "km of driving" not in page


def test_too_few_stated_rounds_are_obeyed_with_a_warning(root, tmp_path):
    few = {"search.final_rounds": 5, "search.final_scenarios": 20, "search.effort": 0.001}
    result = planner.plan_schedule(root / "configs" / "town.yaml", overrides=few, out=tmp_path)
    assert result.summary["distance"] and not result.summary["evaluation"]["settled"]
    for text in (str(result.summary["warnings"]), (tmp_path / "report.html").read_text()):
        assert "may be far too high" in text


def test_the_reported_distance_is_near_that_of_route_on_the_same_days(root):
    case = started(root)
    found = scored(case, final_scenarios=5)
    routes = [solve(day.problem, rounds=30_000) for day in sample_days(*case, 0, 0)]
    week = np.argsort(found.orders)[2]
    assert found.distance[week] == pytest.approx(sum(r.distance for r in routes), rel=0.03)


def test_the_range_of_weeks_holds_nine_other_weeks_in_ten(root):
    case = started(root)
    found, other = (scored(case, seed, final_scenarios=400, final_rounds=30) for seed in (1, 2))
    for measure in ("distance", "cost"):
        weeks, values = found.week_ranges[measure], getattr(other, measure)
        assert weeks.share == 0.9
        assert 0.86 <= np.mean((weeks.low <= values) & (values <= weeks.high)) <= 0.94


@pytest.mark.parametrize("weeks", [3, 10, 19, 40])
def test_the_range_of_few_weeks_claims_only_what_it_holds(weeks):
    draws = np.random.default_rng(0).exponential(size=(4000, weeks + 1))
    ranges = [WeekRange.of(row[1:]) for row in draws]
    held = np.mean([r.low <= row[0] <= r.high for r, row in zip(ranges, draws, strict=True)])
    assert held == pytest.approx(ranges[0].share, abs=0.025)


def drive(day, tour, rng, count):
    def lognormal(sd):
        variance = np.log1p(sd**2)
        return rng.lognormal(-variance / 2, variance**0.5, count)

    clock, traffic, late = np.full(count, day.vehicles[0].opens), lognormal(0.1), 0.0
    for origin, stop in zip((0, *tour), (*tour, 0), strict=True):
        clock = clock + day.minutes[origin, stop] * traffic * lognormal(0.25)
        if stop:
            late += np.mean(clock > day.latest[stop] + 1e-6)
            clock = np.maximum(clock, day.earliest[stop]) + day.service[stop]
    return late, np.mean(clock > day.vehicles[0].closes + 1e-6)


def test_lateness_in_traffic_matches_a_plain_simulation(root):
    case, rng = started(root), np.random.default_rng(0)
    found = scored(case, final_scenarios=400, final_rounds=50).lateness
    tours = [
        drive(day.problem, tour, rng, 100)
        for seed in range(1, 151)
        for day in sample_days(*case, seed, 50)
        for tour in day.routes.tours
        if tour
    ]
    late, overruns = np.array(tours).T
    assert found.late.mean == pytest.approx(late.sum() / 150, rel=0.2)
    assert found.overrun_share == pytest.approx(overruns.mean(), rel=0.2)
    assert found.late.mean > 0.1 and found.overrun_share > 0.01


def test_lateness_is_shown_only_where_a_spread_is_given(root, tmp_path, capsys):
    quick = ["--set=search.effort=0.001", "--set=search.final_scenarios=10"]
    quick.append("--set=search.final_rounds=700")
    certain = ["--set=travel.spread=null", "--set=travel.shared_spread=null"]
    for name, flags in (("spread", []), ("certain", certain)):
        out = tmp_path / name
        assert run(["plan", root / "configs/town.yaml", *quick, *flags, "--out", out]) == 0
        summary = json.loads((out / "summary.json").read_text())
        assert (summary["late"] is None) == (summary["overrun_share"] is None) == bool(flags)
        for text in (capsys.readouterr().out, (out / "report.html").read_text()):
            assert ("of tours overrun" in text) != bool(flags)


@pytest.mark.parametrize("where", ["behaviours", "recourse.days"])
def test_other_customers_who_overfill_a_day_do_not_lose_the_plan(root, monkeypatch, where):
    problem, schedule = started(root, {"customers": {}})
    planned = scored((problem, schedule), final_scenarios=4, final_rounds=5)
    monkeypatch.setattr(f"planner.solvers.schedule.{where}.MAX_DAY_ORDERS", 20)
    shared = {"seed": 0, "workers": Workers(2), "deadline": Deadline()}
    rows = behaviours(problem, schedule, planned, SearchSettings(effort=0.01), **shared)
    assert [(row.weeks, row.busiest_day > 20) for row in rows] == [(0, True)] * 3


def test_scarce_weeks_go_to_the_cheaper_of_two_schedules(root, slow_machine):
    problem, good = started(root, BIG)
    bad = replace(good, windows=dict(list(good.windows.items())[1:]))
    cases, settings, saved = [(problem, bad), (problem, good)], SearchSettings(final_rounds=30), []
    shared = {"seed": 0, "workers": slow_machine(), "choosing": True}
    worse, better = evaluate(cases, settings, deadline=Deadline(4), save=saved.append, **shared)
    assert 3 <= len(worse.cost) < len(better.cost) and worse.excess_over(better).low > 0
    # A run that is resumed goes on with the same one, and scores the weeks that it would alone.
    weeks = len(better.cost) + 2
    settings = replace(settings, final_scenarios=weeks)
    again = evaluate(cases, settings, deadline=Deadline(), stored=saved[-1], **shared)
    alone = scored(cases[1], final_rounds=30, final_scenarios=weeks)
    assert np.array_equal(again[0].cost, worse.cost) and np.array_equal(again[1].cost, alone.cost)


def test_sampled_days_with_roads_and_two_depots_pass_the_checker(root):
    """`sample_days` checks the kernel's routes on matrices that NumPy builds by itself."""
    (problem, schedule), rng = started(root), np.random.default_rng(0)
    points = rng.normal(problem.depot, 0.03, (6, 2))
    distance, minutes = matrices(problem.travel, points)
    roads = [Sites(points, *(w * rng.uniform(1, 2, w.shape) for w in (distance, minutes)))] * 2
    days = tuple(
        replace(day, vehicles=(day.vehicles[0], replace(day.vehicles[1], depot=1)))
        for day in problem.days
    )
    further = Depot(tuple(points[5]), replace(roads[1], of_depot=5))
    travel = replace(problem.travel, sites=roads[0])
    problem = replace(problem, travel=travel, days=Calendar(days), more_depots=(further,))
    found = sample_days(problem, schedule, 0, 200)
    assert sum(all(day.routes.tours) for day in found) > 2
