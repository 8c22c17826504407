"""The published search: its shortcuts must give the costs of real routes."""

from dataclasses import replace

import numpy as np
import pytest

from planner.jobs.week.problem.case import load_case
from planner.model.control import Deadline
from planner.model.routes import Routes, RoutingProblem
from planner.solvers.demand.scenarios import as_scenario
from planner.solvers.engine.parallel.workers import Workers
from planner.solvers.routing.checker import check, timetable
from planner.solvers.schedule import saa
from planner.solvers.schedule.paper.search import PaperSearch
from planner.solvers.schedule.paper.warm_routes import UNSERVED, WarmRouter
from planner.solvers.schedule.recourse.plans import BLANK, blank_plan, to_schedule
from planner.solvers.schedule.rules.zones import violations
from planner.solvers.schedule.search.replications import own_trial
from planner.solvers.travel.legs import matrices

CONFIG = """
days: [Mon, Tue, Wed]
depot: {x: 100, y: 800, opens: "08:00", closes: "13:00"}
fleet: {vehicles: {Mon: 2, default: 1}, capacity: 300}
windows: {width: 120, step: 60, visits: 2}
demand:
  grid: {rows: 2, columns: 2, cell: 500}
  customers: 24
  service: {mean: 25, sd: 5}
  size: {mean: 45, sd: 15}
travel: {speed: 3000}
costs: {unserved: 5000, first_choice: 40}
zones:
  "1": {visits: 1, days: [Tue, Wed]}
  "2": {fixed: [{day: Mon, start: "09:00"}]}
search: {method: paper, effort: 0.05, final_scenarios: 10, final_rounds: 20}
"""


@pytest.fixture(scope="module")
def case(tmp_path_factory):
    path = tmp_path_factory.mktemp("paper") / "config.yaml"
    path.write_text(CONFIG)
    return load_case(path)


def checked_cost(problem, drawn, plan, seats):
    """Rebuild the remembered routes as plain data, check them, and add up what they cost."""
    total = 0.0
    for index, (first, count) in enumerate(drawn.weeks[["first", "count"]].tolist()):
        week, own = as_scenario(problem, drawn, index), seats[first : first + count]
        rankings = zip(week.zone, week.ranking, strict=True)
        days = np.array([next(d for d in r if plan["end"][z, d, 0] != BLANK) for z, r in rankings])
        assert list(own["day"]) == list(days)
        total -= problem.costs.first_choice * (days == week.ranking[:, 0]).sum()
        for number, day in enumerate(problem.days):
            members = np.flatnonzero(days == number)
            windows = plan[week.zone[members], number]
            columns = windows["start"], windows["end"], week.service[members], week.size[members]
            routing = RoutingProblem(
                *matrices(problem.travel, np.vstack([problem.depot, week.point[members]])),
                *(np.append(0.0, column) for column in columns),
                day.vehicles,
                problem.costs.unserved,
            )
            order = own["position"][members].argsort()
            *tours, unserved = (
                tuple(order[own["vehicle"][members][order] == vehicle] + 1)
                for vehicle in (*range(len(day.vehicles)), UNSERVED)
            )
            pairs = zip(day.vehicles, tours, strict=True)
            distance = sum(timetable(routing, *pair).distance for pair in pairs)
            assert check(routing, Routes(tuple(tours), unserved, distance)) == []
            total += distance + routing.penalty * len(unserved)
    return total / len(drawn.weeks)


def test_incremental_and_cached_costs_are_those_of_checked_routes(case):
    problem = case.problem
    drawn = own_trial(problem, blank_plan(problem), 1, 0).draw(range(3))
    router, real, hits = WarmRouter(problem, drawn, 1, 1 << 20), {}, []

    def cost(plan):
        key, spent, found = plan.tobytes(), router.spent, router.cost(plan)
        if key in real:
            hits.append(router.spent - spent)
        else:
            real[key] = checked_cost(problem, drawn, plan, router.memory.seats)
        assert found == pytest.approx(real[key], abs=1e-6)
        return found

    search = PaperSearch(problem, cost, lambda: len(real) >= 250, seed=1)
    search.run()
    assert len(real) == 250
    assert 0 < max(hits) < 100, "a hit routes nothing"
    assert search.best_cost == pytest.approx(real[search.best.tobytes()])


def test_only_the_changed_day_is_routed_again(case):
    problem = case.problem
    drawn = own_trial(problem, blank_plan(problem), 1, 0).draw(range(5))
    router = WarmRouter(problem, drawn, 1, 1 << 20)
    plan = PaperSearch(problem, router.cost, bool, seed=1).best
    router.cost(plan)
    whole, before = router.spent, router.memory.seats.copy()
    day = np.flatnonzero(plan["end"][0] != BLANK)[0]
    plan["end"][0, day] += 1
    router.cost(plan)
    assert 0 < router.spent - whole < whole / 2
    assert (router.memory.seats == before)[before["day"] != day].all()


@pytest.mark.parametrize("moves", [0, 5, 30, 400])
def test_the_rules_hold_wherever_it_is_stopped(case, moves):
    noise = np.random.default_rng(moves)
    search = PaperSearch(case.problem, lambda _: noise.random(), lambda: search.moves >= moves, 2)
    search.run()
    assert violations(case.problem, to_schedule(case.problem, search.best)) == []


def test_it_finds_a_planted_optimum(case):
    target = PaperSearch(case.problem, bool, bool, seed=3).best
    search = PaperSearch(case.problem, lambda plan: float((plan != target).sum()), bool, seed=4)
    search.run()
    assert (search.best == target).all()


def test_the_setting_plans_alike_on_one_core_and_two(case):
    settings = replace(case.settings, scenarios=3)
    one, two = (
        saa.solve(case.problem, settings, seed=1, workers=Workers(jobs), deadline=Deadline())
        for jobs in (1, 2)
    )
    assert (one.schedule, one.replications) == (two.schedule, two.replications)
    assert one.counters.moves > 50
    assert not one.gap_is_bound
