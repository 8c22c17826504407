"""The copy of a large town that the search learns on."""

from collections import Counter

import pytest

from planner.jobs.week.problem.case import load_case
from planner.model.control import Deadline
from planner.model.search import SearchSettings
from planner.solvers.engine.parallel.workers import Workers
from planner.solvers.schedule.recourse.plans import to_plan
from planner.solvers.schedule.recourse.prepared import prepared
from planner.solvers.schedule.recourse.weeks import Trial, tally
from planner.solvers.schedule.rules.zones import violations
from planner.solvers.schedule.search.budget import learning_rounds
from planner.solvers.schedule.search.cheaper_copy import cheaper_copy, corrected
from planner.solvers.schedule.search.loop import Search
from planner.solvers.schedule.search.start import first_plan

FLEET = {
    "break": {"length": 30, "earliest": "11:30", "latest": "13:30"},
    "types": {
        "van": {"vehicles": 50, "capacity": 900, "cost": {"fixed": 10, "hour": 6}},
        "cold": {"vehicles": 1, "capacity": 900, "skills": ["fridge"]},
    },
}


def town(root, weekly, **more):
    return load_case(root / "configs/town.yaml", {"demand.weekly": weekly, **more}).problem


def test_a_small_town_is_its_own_copy(root):
    problem = town(root, 900)
    assert cheaper_copy(problem) is problem


def test_the_copy_keeps_each_kind_of_vehicle_and_their_orders_each(root):
    problem = town(root, 4000, fleet=FLEET, **{"travel.by_hour": {"00:00": 2}})
    copy = cheaper_copy(problem)
    vans = copy.days[0].vehicles
    assert Counter(van.skills for van in vans) == {0: 12, 1: 1}
    assert prepared(copy).orders_a_day / 13 == pytest.approx(800 / 51, rel=0.01)
    assert copy.travel.speed == problem.travel.speed / 2 and copy.zones == problem.zones
    assert prepared(copy).instance.slowness == 1 and vans[0].fixed_cost > 10


def test_the_corrected_copy_drives_as_far_for_an_order_as_the_town_on_other_weeks(root):
    problem = town(root, 6000, **{"fleet.vehicles": 80})
    plan, copy = first_plan(problem, 0), cheaper_copy(problem)

    def an_order(each):
        routed = tally(Trial(each, plan, 5), range(2), learning_rounds(each))
        return routed.distance.sum() / (routed.orders - routed.unserved).sum()

    real, before = an_order(problem), an_order(copy)
    after = an_order(corrected(copy, problem, plan, 0, Workers(2)))
    assert abs(after - real) < min(abs(before - real), 0.08 * real)


def test_a_large_town_is_searched_and_gives_one_schedule_on_any_cores(root):
    problem, found = town(root, 3000, **{"fleet.vehicles": 40}), []
    for jobs in (1, 2):
        search = Search(problem, SearchSettings(), 0, Workers(jobs), Deadline(), 3e6, None)
        found.append(list(search.steps(search.first_state))[-1])
    last = found[0]
    assert last.best == found[1].best and not violations(problem, last.best)
    assert last.counters.moves > 1000 and last.counters.perturbations and last.counters.cache_hits
    cost, start = (
        tally(Trial(problem, to_plan(problem, each), 5), range(2), 300).cost(problem.costs).sum()
        for each in (last.best, search.start)
    )
    assert cost < start
