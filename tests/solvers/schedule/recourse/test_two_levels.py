"""The estimator of the figures, against long and plain calculations."""

import json
from dataclasses import replace

import numpy as np
import pytest

import planner
from planner.io.schedules.schedule_file import schedule_csv
from planner.jobs.week.problem.case import load_case
from planner.model.control import Deadline
from planner.model.evaluation import Effort, Estimate
from planner.model.search import SearchSettings
from planner.solvers.engine.parallel.workers import Workers
from planner.solvers.schedule.recourse import effort
from planner.solvers.schedule.recourse.estimates import as_evaluation, sampling_of
from planner.solvers.schedule.recourse.evaluation import evaluate
from planner.solvers.schedule.recourse.plans import to_schedule
from planner.solvers.schedule.recourse.weeks import Trial, tally
from planner.solvers.schedule.search.start import first_plan

TOWN = {"demand.weekly": 250, "fleet.vehicles": 4, "travel.spread": None}
TOWN |= {"travel.shared_spread": None}
UNTIL = "2025-11-23"
MEASURES = ("cost", "distance", "unserved")


@pytest.fixture(autouse=True)
def every_town_is_large(monkeypatch):
    """A town of fifty orders a day then gets two levels, and is still quick to route."""
    tuning = replace(effort.SCORING, always_afforded=0, unlimited_work=1e5)
    for module in ("effort", "two_levels"):
        monkeypatch.setattr(f"planner.solvers.schedule.recourse.{module}.SCORING", tuning)


def started(root, **more):
    problem = load_case(root / "configs/town.yaml", TOWN | more).problem
    return problem, to_schedule(problem, first_plan(problem, 0))


def scored(cases, workers, seconds=None, seed=0, **more):
    shared = {"seed": seed, "workers": workers, "deadline": Deadline(seconds)}
    return evaluate(cases, SearchSettings(), **shared, **more)


def plain(case, weeks, rounds):
    total = tally(Trial.of(*case, 99), range(weeks), rounds)
    means = total.cost(case[0].costs).mean(), total.distance.mean(), total.unserved.mean()
    return dict(zip(MEASURES, means, strict=True))


def held(estimates, truth):
    return sum(each.low <= truth <= each.high for each in estimates)


def test_two_levels_hold_the_plain_figures_and_their_difference(root, slow_machine):
    cases = [started(root), started(root, **{"windows.width": 120})]
    truth, other = (plain(case, 104, effort.usual_rounds(case[0])) for case in cases)
    runs = [scored(cases, slow_machine(), 0.2, seed) for seed in range(20)]
    assert all(found.effort.careful_days and len(found.cost) < 20 for found, _ in runs)
    assert truth["unserved"] > 0.1
    for name in MEASURES:
        assert held([found.estimate(name) for found, _ in runs], truth[name]) >= 17, name
        changes = [second.excess_over(first, name) for first, second in runs]
        assert held(changes, other[name] - truth[name]) >= 17, name
    distances = [found.estimate("distance") for found, _ in runs]
    assert np.mean([each.mean for each in distances]) == pytest.approx(truth["distance"], rel=0.015)
    assert np.median([each.half_width for each in distances]) < 0.05 * truth["distance"]


def test_the_control_variate_narrows_a_small_towns_interval_and_still_holds(root):
    case = started(root, **{"demand.weekly": None, "fleet.vehicles": 2})
    truth, found = plain(case, 2584, 5), []
    for trial in (Trial.of(*case, seed) for seed in range(100)):
        total = tally(trial, range(20), 5)
        found.append(as_evaluation(trial, total, Effort(5, True), sampling_of(trial, total, False)))
    for name in MEASURES:
        assert held([each.estimate(name) for each in found], truth[name]) >= 90, name
    ratios = [x.estimate("distance").half_width / Estimate.of(x.distance).half_width for x in found]
    assert np.median(ratios) < 0.7
    assert len({each.estimate("orders") for each in found}) == 1


def test_without_a_limit_the_figures_depend_on_neither_workers_nor_a_kill(root, slow_machine):
    cases, saved = [started(root)], []
    [whole] = scored(cases, Workers(3), save=lambda state: saved.append(json.dumps(state)))
    assert whole.effort.careful_days
    routed = []
    for stored in (None, *map(json.loads, (saved[1], saved[-2], saved[-1]))):
        machine = slow_machine()
        [again] = scored(cases, machine, stored=stored)
        assert [again.estimate(m) for m in MEASURES] == [whole.estimate(m) for m in MEASURES]
        routed.append(len(machine.routed))
    assert routed[0] > routed[1] > routed[2] > routed[3] == 0


def test_a_schedule_differs_from_itself_by_nothing(root, slow_machine):
    one, other = scored([started(root)] * 2, slow_machine(), 0.7)
    assert one.effort.careful_days and one.excess_over(other) == Estimate(0, 0, 0)


def test_the_dearer_schedule_gets_only_a_few_brief_weeks(root, slow_machine):
    problem, good = started(root)
    bad = replace(good, windows=dict(list(good.windows.items())[1:]))
    cases, saved, machine = [(problem, bad), (problem, good)], [], slow_machine()
    worse, better = scored(cases, machine, 0.5, choosing=True, save=saved.append)
    assert machine.now <= 0.5 and len(worse.cost) < len(better.cost)
    assert better.effort.careful_days and not worse.effort.careful_days
    gain = worse.excess_over(better)
    dear, cheap = (plain(case, 55, better.effort.rounds)["cost"] for case in cases)
    assert gain.mean > 0 and gain.low < dear - cheap < gain.high
    again = scored(cases, slow_machine(), choosing=True, stored=saved[-1])
    assert np.array_equal(again[0].cost, worse.cost) and again[1].effort.careful_days


@pytest.mark.parametrize("command", ["evaluate", "replay", "compare"])
def test_the_limit_that_is_advised_gives_the_figures(root, tmp_path, slow_machine, command):
    config, (_, schedule) = root / "configs/town.yaml", started(root)
    rows = tmp_path / "schedule.csv"
    rows.write_text(schedule_csv(schedule))

    def summary(limit):
        slow_machine(0.02)
        flags = {"time_limit": limit, "jobs": 1, "write": False}
        flags["overrides"] = TOWN | {"search.effort": 0.001, "demand.until": UNTIL}
        if command == "compare":
            return planner.compare_variants(config, **flags).summary
        return planner.evaluate_schedule(config, rows, replay=command == "replay", **flags).summary

    short = summary(1.5)["evaluation"]
    assert short["withheld"]
    assert not summary(short["enough_time_limit"])["evaluation"]["withheld"]


def test_a_plan_with_caps_and_its_variations_share_the_estimator(root, tmp_path):
    more = {"search.effort": 0.001, "booking.caps": "day", "fleet.vehicles": 3}
    run = planner.plan_schedule(root / "configs/town.yaml", overrides=TOWN | more, out=tmp_path)
    summary = run.summary
    assert summary["orders"] == pytest.approx({"mean": 250, "low": 250, "high": 250})
    parts = summary["distance"]["mean"] + 50 * summary["unserved"]["mean"]
    assert summary["evaluation"]["careful_days"] and summary["cost"]["mean"] >= parts
    away = [row["turned_away"]["mean"] for row in summary["loosening"]]
    assert away == sorted(away, reverse=True) and away[0] > away[-1] == 0
    assert all(row["unserved"] for row in summary["behaviours"])
    assert "corrected from" in (tmp_path / "report.html").read_text()


def test_compare_scores_its_reference_rows_in_two_levels(root):
    flags = {"overrides": TOWN | {"search.effort": 0.001}, "write": False}
    rows = planner.compare_variants(root / "configs/town.yaml", **flags).summary["variants"]
    assert [bool(row["evaluation"]["careful_days"]) for row in rows] == [True] * 4
    assert rows[-1]["change"]["distance"]["high"] < rows[1]["change"]["distance"]["low"]
    for row in rows:
        change = row["cost"]["mean"] - rows[0]["cost"]["mean"]
        assert row["change"]["cost"]["mean"] == pytest.approx(change)
