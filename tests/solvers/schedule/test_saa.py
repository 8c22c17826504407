import itertools
import json
from dataclasses import replace

import numpy as np
import pytest

from planner.io.runs.checkpoint import read_checkpoint, write_checkpoint
from planner.jobs.week.problem.case import load_case
from planner.model.control import Deadline
from planner.model.evaluation import Estimate
from planner.model.schedule import Schedule
from planner.model.search import SearchSettings, SearchState
from planner.solvers.engine.parallel.workers import Workers
from planner.solvers.schedule import saa
from planner.solvers.schedule.recourse.common_random_numbers import assign_streams
from planner.solvers.schedule.recourse.evaluation import evaluate
from planner.solvers.schedule.recourse.plans import to_plan, to_schedule
from planner.solvers.schedule.recourse.weeks import tallies
from planner.solvers.schedule.references import average_week_plan
from planner.solvers.schedule.rules.zones import violations
from planner.solvers.schedule.search import common_sample
from planner.solvers.schedule.search.acceptance import accept
from planner.solvers.schedule.search.choices import choices
from planner.solvers.schedule.search.perturbation import hours_alone, perturbed
from planner.solvers.schedule.search.start import first_plan

QUICK = SearchSettings(effort=0.05, final_scenarios=40, final_rounds=50)
GRID = """
version: 1
days: [Mon, Tue]
depot: {{x: 0, y: 0, opens: "08:00", closes: "14:00"}}
fleet: {{vehicles: {vehicles}, capacity: 800}}
windows: {{width: 180, step: {step}, visits: 1}}
demand:
  grid: {{rows: {rows}, columns: {columns}, cell: 800}}
  customers: {customers}
  service: {{mean: 20, sd: 5}}
travel: {{speed: 5000}}
costs: {{unserved: 5000}}
"""


def grid(folder, rows=3, columns=4, customers=50, vehicles=2, step=60):
    path = folder / "grid.yaml"
    path.write_text(
        GRID.format(rows=rows, columns=columns, customers=customers, vehicles=vehicles, step=step)
    )
    return load_case(path).problem


def solve(problem, settings=QUICK, jobs=2, seconds=None, **options):
    return saa.solve(
        problem, settings, seed=1, workers=Workers(jobs), deadline=Deadline(seconds), **options
    )


def plan_costs(problem, plans, rounds, first, count):
    return common_sample.plan_costs(problem, plans, rounds, range(first, first + count), Workers(2))


def every_plan(tmp_path):
    problem = grid(tmp_path, rows=1, columns=4, customers=24, vehicles=1, step=180)
    names = [zone.name for zone in problem.zones]
    every = [
        to_plan(problem, Schedule({name: (w,) for name, w in zip(names, windows, strict=True)}))
        for windows in itertools.product(problem.zones[0].candidates, repeat=4)
    ]
    return problem, every


def test_the_search_finds_what_trying_every_schedule_finds(tmp_path):
    problem, every = every_plan(tmp_path)
    found = to_plan(problem, solve(problem, replace(QUICK, effort=1)).schedule)
    rough = plan_costs(problem, every, 20, 0, 30).mean(axis=1)
    *best, ours = plan_costs(
        problem, [*(every[i] for i in rough.argsort()[:20]), found], 50, 100, 400
    ).mean(axis=1)
    assert ours <= 1.02 * min(best) < np.median(rough) * 0.8


@pytest.mark.parametrize(
    "settings", [QUICK, replace(QUICK, scenarios=3), replace(QUICK, replications=5)]
)
def test_any_number_of_jobs_and_any_resumed_state_give_the_same_outcome(tmp_path, settings):
    problem, states = grid(tmp_path), []
    one = solve(problem, settings, jobs=1, on_state=states.append)
    learnt = next(at for at, each in enumerate(states) if each.surrogate and each.common_days)
    assert states[-2].scoring
    for other in (
        solve(problem, settings, jobs=3),
        *(solve(problem, settings, state=states[at]) for at in (learnt - 1, learnt + 1, -2)),
    ):
        assert (other.schedule, other.gap, other.trace) == (one.schedule, one.gap, one.trace)
        assert np.array_equal(other.evaluation.cost, one.evaluation.cost)
        assert other.counters == one.counters
    assert sum(row.chosen for row in one.replications) == (not one.kept_start)
    assert one.counters.perturbations > one.counters.acceptances > 0 < one.counters.cache_hits


def test_a_resumed_scoring_routes_only_the_weeks_that_are_left(tmp_path, monkeypatch):
    problem, states, routed = grid(tmp_path), [], []
    whole = solve(problem, on_state=states.append)

    def counted(trials, numbers, *others):
        routed.extend(numbers)
        return tallies(trials, numbers, *others)

    monkeypatch.setattr("planner.solvers.schedule.recourse.effort.tallies", counted)
    for state, weeks in ((states[-2], range(10, 40)), (states[-1], [])):
        write_checkpoint(tmp_path / "checkpoint.json", {}, state)
        routed.clear()
        again = solve(problem, state=read_checkpoint(tmp_path / "checkpoint.json")[1])
        assert routed == list(weeks)
        assert np.array_equal(again.evaluation.cost, whole.evaluation.cost)
        assert again.evaluation.effort == whole.evaluation.effort

    routed.clear()
    solve(problem, state=replace(states[-1], best=to_schedule(problem, first_plan(problem, 7))))
    assert set(routed) == set(range(40))


def test_the_search_beats_its_start_and_the_average_week_plan_on_fresh_weeks(tmp_path):
    problem, settings = grid(tmp_path), replace(QUICK, effort=0.3, final_scenarios=400)
    shared = {"workers": Workers(2), "deadline": Deadline()}
    others = [
        to_schedule(problem, first_plan(problem, 1)),
        average_week_plan(problem, settings, seed=1, **shared),
    ]
    outcome = solve(problem, settings)
    ours, *rest = evaluate(
        [(problem, s) for s in (outcome.schedule, *others)], settings, seed=9, **shared
    )
    assert all(ours.cost.mean() < other.cost.mean() for other in rest)
    # The gain that is reported holds on yet other weeks.
    gain, again = (
        Estimate.of(d)
        for d in (outcome.start.cost - outcome.evaluation.cost, rest[0].cost - ours.cost)
    )
    assert 0 < gain.low < again.high and again.low < gain.high


@pytest.mark.parametrize("scenarios", [None, 3])
def test_small_samples_give_no_gap(tmp_path, scenarios):
    assert solve(grid(tmp_path), replace(QUICK, scenarios=scenarios)).gap is None


def test_the_gap_of_large_samples_is_near_the_true_gap(tmp_path):
    problem, every = every_plan(tmp_path)
    outcome = solve(problem, replace(QUICK, effort=4, scenarios=200, replications=4))
    rough = plan_costs(problem, every, 20, 0, 30).mean(axis=1)
    plans = [*(every[i] for i in rough.argsort()[:20]), to_plan(problem, outcome.schedule)]
    *best, ours = plan_costs(problem, plans, 50, 100, 1000).mean(axis=1)
    assert outcome.gap.mean == pytest.approx(max(ours - min(best), 0), abs=0.02 * ours)


def test_a_search_that_ends_worse_than_its_start_returns_the_start(tmp_path):
    problem = grid(tmp_path)
    start = to_schedule(problem, first_plan(problem, 1))
    poor = Schedule({zone.name: zone.candidates[:1] for zone in problem.zones})
    outcome = solve(problem, state=SearchState(5, 1.0, (poor, poor), poor))
    assert outcome.schedule == start and outcome.kept_start
    assert np.array_equal(outcome.evaluation.cost, outcome.start.cost)


@pytest.mark.parametrize("done", [0.2, 0.84, 0.9])
def test_a_state_with_no_surrogate_goes_on_as_format_1_must(tmp_path, done):
    problem = grid(tmp_path)
    start = to_schedule(problem, first_plan(problem, 4))
    outcome = solve(problem, state=SearchState(1, done, (start, start), start))
    assert violations(problem, outcome.schedule) == [] and not outcome.partial


def test_with_no_change_allowed_no_move_is_raced(tmp_path):
    problem = grid(tmp_path)
    previous = to_schedule(problem, first_plan(problem, 5))
    outcome = solve(problem, previous=previous, max_changes=0)
    assert (outcome.schedule, outcome.counters.moves) == (previous, 0)


def test_no_time_at_all_still_gives_a_whole_schedule_and_figures(tmp_path):
    problem = grid(tmp_path)
    outcome = solve(problem, SearchSettings(), seconds=0)
    assert violations(problem, outcome.schedule) == []
    assert outcome.evaluation.distance.min() > 0 and not outcome.evaluation.effort.far_off


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    return grid(tmp_path_factory.mktemp("large"), rows=7, columns=8, customers=400, vehicles=15)


def test_halving_each_day_takes_the_good_day_of_each_plan(large):
    good = first_plan(large, 1)
    plans = [good.copy(), good.copy()]
    for day, plan in enumerate(plans):
        visited = plan["end"][:, day] > 0
        plan["start"][:, day][visited], plan["end"][:, day][visited] = 480, 660
    shared = {"rounds": 100, "work": 0, "deadline": Deadline()}
    days = common_sample.CommonDays(large, Workers(2), 0)
    for each_day, others in ((True, plans[1:]), (False, [plans[1], good])):
        [found] = accept(days, plans[0], others, 1, each_day=each_day, **shared)
        assert np.array_equal(found, good)
    assert np.array_equal(accept(days, good, plans, 1, each_day=False, **shared)[0], good)


def test_the_cache_gives_what_routing_afresh_gives_and_counts_its_hits(tmp_path):
    problem = grid(tmp_path)
    first = first_plan(problem, 1)
    second = first.copy()
    visited = second["end"][:, 1] > 0
    second["start"][:, 1][visited], second["end"][:, 1][visited] = 480, 660
    plans = [assign_streams(plan, by_time=False) for plan in (first, second)]
    days = common_sample.CommonDays(problem, Workers(2), 0)
    days.routed(plans[:1], 20, 3)
    stored = json.loads(json.dumps(days.stored))
    days = common_sample.CommonDays.of(problem, Workers(2), 0, stored)
    cached, _ = days.routed(plans, 20, 5)
    # The first plan has three scenarios of two days, and the second shares all five Mondays.
    assert days.hits == 3 * 2 + 5
    for plan, costs in zip(plans, cached, strict=True):
        [afresh], _ = common_sample.CommonDays(problem, Workers(1), 0).routed([plan], 20, 5)
        assert np.array_equal(costs, afresh)


def test_a_perturbation_changes_the_plan_within_the_rules_and_can_hold_the_days(large):
    plan, options = first_plan(large, 1), choices(large)
    free = perturbed(options, plan, 40, seed=0)
    held = perturbed(hours_alone(options, plan), plan, 40, seed=0)
    for each, same_days in ((free, False), (held, True)):
        assert not np.array_equal(each, plan) and not violations(large, to_schedule(large, each))
        assert np.array_equal(each["end"] > 0, plan["end"] > 0) == same_days


@pytest.mark.parametrize("max_changes", [None, 35])
def test_a_large_town_with_only_morning_windows_is_mended(large, max_changes):
    poor = first_plan(large, 1)
    visited = poor["end"] > 0
    poor["start"][visited], poor["end"][visited] = 480, 660
    settings = SearchSettings(effort=0.005, final_scenarios=6, final_rounds=1)
    outcome = solve(large, settings, previous=to_schedule(large, poor), max_changes=max_changes)
    assert violations(large, outcome.schedule) == []
    plans = [poor, to_plan(large, outcome.schedule)]
    assert (plans[0]["start"] != plans[1]["start"]).any(axis=(1, 2)).sum() <= (max_changes or 56)
    before, after = plan_costs(large, plans, 200, 0, 10).mean(axis=1)
    assert after < 0.8 * before


def test_a_few_rounds_on_a_large_day_leave_far_fewer_out_than_insertion_alone(large):
    plans = [first_plan(large, 1)]
    none, few, many = (plan_costs(large, plans, r, 0, 4).mean() for r in (0, 1, 3000))
    assert few - many < (none - many) / 2
