"""The copy of a large town that the search learns on."""

from collections import Counter

import pytest

from planner.model.control import Deadline
from planner.model.search import SearchSettings
from planner.parallel.workers import Workers
from planner.problems.case import load_case
from planner.schedule.recourse.plans import to_plan
from planner.schedule.recourse.prepared import prepared
from planner.schedule.recourse.weeks import Trial, tally
from planner.schedule.rules.zones import violations
from planner.schedule.search.cheaper_copy import cheaper_copy
from planner.schedule.search.loop import Search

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


def test_a_large_town_is_searched_and_gives_one_schedule_on_any_cores(root):
    problem, found = town(root, 3000, **{"fleet.vehicles": 40}), []
    for jobs in (1, 2):
        search = Search(problem, SearchSettings(), 0, Workers(jobs), Deadline(), 3e6, None)
        found.append(list(search.steps(search.first_state))[-1])
    last = found[0]
    assert last.best == found[1].best and last.moves > 1000 and not violations(problem, last.best)
    cost, start = (
        tally(Trial(problem, to_plan(problem, each), 5), range(2), 300).cost(problem.costs).sum()
        for each in (last.best, search.start)
    )
    assert cost < start
