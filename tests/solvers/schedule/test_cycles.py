"""The solvers on a cycle of fourteen days, and on hours that pass 24:00."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pytest

from planner.model.calendar import Calendar, Day, day_name, day_number, next_date
from planner.model.control import Deadline
from planner.model.customers import SOONEST, Customers
from planner.model.demand import Amount, Demand, Grid
from planner.model.fleet import Vehicle
from planner.model.problem import Costs, Problem
from planner.model.rules import Rules, VisitRange
from planner.model.schedule import Schedule, Window
from planner.model.search import SearchSettings
from planner.model.travel import Travel
from planner.solvers.engine.parallel.workers import Workers
from planner.solvers.routing.checker import check, timetables
from planner.solvers.schedule import saa
from planner.solvers.schedule.recourse.evaluation import evaluate
from planner.solvers.schedule.recourse.sample_week import sample_days
from planner.solvers.schedule.rules.candidates import Reach
from planner.solvers.schedule.rules.zones import resolve_zone, violations

BRIEF = SearchSettings(effort=0.005, final_scenarios=60, final_rounds=20)


def town(days, opens, customers=Customers(), **rules):  # noqa: B008
    van = Vehicle("van", 1000, opens, opens + 480)
    calendar = Calendar(Day(day_name(n), van.opens, van.closes, (van,)) for n in range(days))
    rules = Rules(width=120.0, step=120.0, **rules)
    zones = tuple(resolve_zone(str(z), rules, calendar, Reach(10, 15, 10), 100) for z in range(8))
    demand = Demand(Grid(2, 4, 2.0, 12.0 * days), Amount(1), Amount(15))
    return Problem(calendar, zones, (4, 2), demand, Travel(30), Costs(100), customers=customers)


def shared(seed=0):
    return {"seed": seed, "workers": Workers(2), "deadline": Deadline()}


def test_days_are_named_numbered_and_counted_round_the_cycle():
    calendar = town(14, 480, visits=VisitRange(1, 1)).days
    assert [day_number(day.name) for day in calendar] == list(range(14))
    assert (calendar.length, Calendar(calendar[:5]).length) == (14, 7)
    assert (calendar.apart("Mon", "Sun"), calendar.apart("Mon", "Sun 2")) == (6, 1)
    assert calendar.waits(2)[12][:3] == [2, 3, 4] and calendar.waits(2)[12][13] == 15
    assert next_date("Mon", dt.date(2027, 1, 1)) == dt.date(2027, 1, 4)


def test_a_search_of_fourteen_days_keeps_the_gap_and_needs_both_weeks():
    problem = town(14, 480, visits=VisitRange(2, 2), min_gap=5)
    outcome = saa.solve(problem, BRIEF, **shared())
    assert not violations(problem, outcome.schedule)
    days = [[day_number(w.day) for w in own] for own in outcome.schedule.windows.values()]
    assert all(5 <= second - first <= 9 for first, second in days)
    assert len({day for own in days for day in own}) > 8
    assert outcome.evaluation.estimate("orders").mean == pytest.approx(168, rel=0.03)


def test_the_wait_for_one_visit_in_fourteen_days_is_its_closed_form():
    problem = town(14, 480, Customers((SOONEST,), notice=1), visits=VisitRange(1, 1))
    windows = {str(z): (Window(day_name(6 + z), 480, 960),) for z in range(8)}
    [found] = evaluate([(problem, Schedule(windows))], BRIEF, **shared())
    assert found.wait_days.mean == pytest.approx(np.mean(np.arange(1, 15)), abs=0.15)


def test_a_night_shift_costs_what_the_same_hours_cost_by_day():
    def at(opens):
        liking = Customers(times=((opens + 240, 3.0),))
        return town(3, opens, liking, visits=VisitRange(2, 2))

    day, night = at(480), at(1320)
    planned = saa.solve(night, BRIEF, **shared()).schedule
    assert not violations(night, planned)
    assert max(w.start for own in planned.windows.values() for w in own) > 1440
    earlier = {
        zone: tuple(replace(w, start=w.start - 840, end=w.end - 840) for w in own)
        for zone, own in planned.windows.items()
    }
    [by_night], [by_day] = (
        evaluate([case], BRIEF, **shared(1))
        for case in ((night, planned), (day, Schedule(earlier)))
    )
    assert by_night.cost.mean() == pytest.approx(by_day.cost.mean(), rel=0.005)
    for each in sample_days(night, planned, 0, 200):
        assert not check(each.problem, each.routes)
        assert timetables(each.problem, each.routes)[0].back > 1440
