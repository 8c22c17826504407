"""Every shortcut to a cost is held against routes that were really made and checked."""

from dataclasses import replace

import numpy as np
import pytest

from planner.jobs.week.problem.case import load_case
from planner.model.control import Deadline
from planner.model.evaluation import Estimate
from planner.model.schedule import Schedule
from planner.model.search import SearchSettings
from planner.solvers.demand.scenarios import as_scenario
from planner.solvers.engine.parallel.workers import Workers
from planner.solvers.schedule.recourse.common_random_numbers import (
    assign_streams,
    routed_days,
)
from planner.solvers.schedule.recourse.days import new_scratch
from planner.solvers.schedule.recourse.effort import usual_rounds
from planner.solvers.schedule.recourse.evaluation import evaluate
from planner.solvers.schedule.recourse.mean_choice import mean_choices
from planner.solvers.schedule.recourse.plans import to_schedule
from planner.solvers.schedule.recourse.prepared import prepared
from planner.solvers.schedule.recourse.sample_week import sample_days
from planner.solvers.schedule.recourse.weeks import Trial, tally
from planner.solvers.schedule.search.choices import choices
from planner.solvers.schedule.search.race import descend, new_descent
from planner.solvers.schedule.search.replanning import within_limit
from planner.solvers.schedule.search.start import construct

BUSY = {
    "demand.scale": 2,
    "demand.weekly": None,
    "demand.preferences": {"Mon": 3},
    "costs.unserved": 30,
}


CHOOSY = {
    "customers": {"impatience": [0.3, "soonest"], "times": {"12:00": 2}, "leave": 0.5},
    "costs.wait": 0.5,
    "costs.left": 10,
    "windows.per_day": 2,
}


@pytest.fixture(scope="module")
def town(root):
    return load_case(root / "configs" / "town.yaml", {**BUSY, "customers": {}}).problem


@pytest.fixture(scope="module", params=[{"customers": {}}, CHOOSY], ids=["at random", "choosy"])
def any_town(root, request):
    return load_case(root / "configs" / "town.yaml", BUSY | request.param).problem


def some_plan(problem, seed=0):
    return construct(problem, seed)


def test_reported_figures_are_those_of_checked_routes(town):
    schedule = to_schedule(town, some_plan(town))
    days = sample_days(town, schedule, 4, usual_rounds(town))  # Each is passed by the checker.
    settings = SearchSettings(final_scenarios=5, final_rounds=usual_rounds(town))
    [found] = evaluate(
        [(town, schedule)], settings, seed=4, workers=Workers(2), deadline=Deadline()
    )
    week = np.argsort(found.orders)[2]
    assert found.day_orders[week].tolist() == [day.problem.customers for day in days]
    assert found.unserved[week] == sum(len(day.routes.unserved) for day in days) > 0
    assert found.distance[week] == pytest.approx(sum(day.routes.distance for day in days))
    assert found.cost[week] == pytest.approx(found.distance[week] + 30 * found.unserved[week])


def test_the_kernel_measures_long_legs_on_the_globe_as_the_checker_does(town):
    far = replace(town, depot=(47.0, -66.0), travel=replace(town.travel, speed=900))
    far = replace(far, costs=replace(town.costs, unserved=1e6))
    days = sample_days(far, to_schedule(far, some_plan(far)), 0, 200)
    assert min(day.routes.distance for day in days) > 1500


def test_each_customer_takes_their_best_day_on_offer(town):
    trial = Trial(town, some_plan(town), 3)
    week, schedule = as_scenario(town, trial.draw([0]), 0), to_schedule(town, trial.plan)
    expected, firsts = [0] * len(town.days), 0
    for zone, ranking in zip(week.zone, week.ranking, strict=True):
        offered = {window.day for window in schedule.windows[town.zones[zone].name]}
        day = next(day for day in ranking if town.days[day].name in offered)
        expected[day] += 1
        firsts += day == ranking[0]
    days = tally(trial, range(1), 0).days
    assert days["orders"][0].tolist() == expected and days["firsts"].sum() == firsts


@pytest.mark.parametrize("oversampling", [1.0, 1.05])
def test_coupled_days_have_the_mean_cost_of_whole_weeks(any_town, oversampling):
    town = replace(any_town, costs=replace(any_town.costs, first_choice=2.0))
    plan, ready = some_plan(town), prepared(town)
    weeks = tally(Trial(town, plan, 1), range(4000), 1).cost(town.costs)
    demand = ready.demand._replace(oversampling=oversampling)
    routed = routed_days(town, demand, assign_streams(plan), 1, range(5), range(4000))
    days = (routed["cost"] * routed["weight"]).mean(axis=0).sum(axis=0) + mean_choices(
        ready.instance.prices, demand, plan
    )[1].sum()
    assert days.mean() == pytest.approx(weeks.mean(), rel=0.025)


def test_a_cache_saves_work_and_changes_no_race(any_town):
    town, ready, ends = any_town, prepared(any_town), []
    for cache_bytes in (0, 1 << 20):
        scratch = new_scratch(ready.instance, 1000, len(town.zones), cache_bytes)
        given = ready.instance, ready.demand, scratch, within_limit(choices(town), None)
        descent = new_descent(given, some_plan(town), 1, 2)
        for _ in range(150):
            descend(*given, descent, scratch.spent[0] + 0.5, np.inf)  # One move.
        ends.append((to_schedule(town, descent.plan), scratch.spent[0]))
    (fresh, fresh_work), (cached, work) = ends
    assert cached == fresh != to_schedule(town, some_plan(town)) and work < 0.9 * fresh_work


def test_orders_of_a_zone_without_windows_are_unserved(town):
    settings = SearchSettings(final_scenarios=4, final_rounds=5)
    [found] = evaluate(
        [(town, Schedule({}))], settings, seed=0, workers=Workers(1), deadline=Deadline()
    )
    assert np.array_equal(found.unserved, found.orders) and not found.distance.any()
    assert np.array_equal(found.zone_unserved, found.zone_orders)


def test_a_settled_effort_holds_when_it_is_tripled(town):
    cases, shared = (
        [(town, to_schedule(town, some_plan(town)))],
        {"seed": 0, "workers": Workers(2), "deadline": Deadline()},
    )
    [found] = evaluate(cases, SearchSettings(final_scenarios=30), **shared)
    [tripled] = evaluate(
        cases, SearchSettings(final_scenarios=30, final_rounds=3 * found.effort.rounds), **shared
    )
    assert found.effort.settled
    assert tripled.unserved.mean() == pytest.approx(found.unserved.mean(), rel=0.03)
    assert tripled.distance.mean() == pytest.approx(found.distance.mean(), rel=0.03)


def test_intervals_match_students_table():
    found = Estimate.of(np.array([1.0, 2, 3, 4, 5]))
    assert found.high - found.mean == pytest.approx(2.776 * 2.5**0.5 / 5**0.5, rel=1e-3)
