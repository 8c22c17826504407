"""The solvers on cycles of several weeks, and on hours that pass 24:00."""

import datetime as dt
from dataclasses import replace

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
from planner.solvers.schedule.recourse.plans import to_plan, to_schedule
from planner.solvers.schedule.recourse.sample_week import sample_days
from planner.solvers.schedule.rules.candidates import Reach
from planner.solvers.schedule.rules.zones import resolve_zone, violations
from planner.solvers.schedule.search.choices import choices
from planner.solvers.schedule.search.perturbation import perturbed
from planner.solvers.schedule.search.start import construct

BRIEF = SearchSettings(effort=0.005, final_scenarios=60, final_rounds=20)


def town(days, opens, customers=Customers(), **rules):  # noqa: B008
    van = Vehicle("van", 1000, opens, opens + 480)
    calendar = Calendar(Day(day_name(n), van.opens, van.closes, (van,)) for n in range(days))
    every = rules.get("every", 1)
    rules = Rules(width=120.0, step=120.0, **rules)
    zones = tuple(resolve_zone(str(z), rules, calendar, Reach(10, 15, 10), 100) for z in range(8))
    demand = Demand(Grid(2, 4, 2.0, 12.0 * days), Amount(1), Amount(15))
    problem = Problem(calendar, zones, (4, 2), demand, Travel(30), Costs(100), customers=customers)
    return problem.over(every)


def shared(seed=0):
    return {"seed": seed, "workers": Workers(2), "deadline": Deadline()}


def test_days_are_named_numbered_and_counted_round_the_cycle():
    calendar = town(7, 480, visits=VisitRange(1, 1), every=2).days
    assert [day_number(day.name) for day in calendar] == list(range(14))
    assert (calendar.length, Calendar(calendar[:5]).length) == (14, 7)
    assert calendar.waits(2)[12][:3] == [2, 3, 4] and calendar.waits(2)[12][13] == 15
    assert next_date("Mon", dt.date(2027, 1, 1)) == dt.date(2027, 1, 4)


@pytest.mark.parametrize("every", [2, 3, 4])
def test_a_search_of_a_cycle_keeps_the_rules_and_uses_every_week(every):
    problem = town(7, 480, visits=VisitRange(2, 2), min_gap=4, every=every)
    outcome = saa.solve(problem, BRIEF, **shared())
    assert not violations(problem, outcome.schedule)
    for first, second in outcome.schedule.windows.values():
        assert (first.week, first.every) == (second.week, every)
        assert day_number(second.day) - day_number(first.day) >= 4
    assert len({own[0].week for own in outcome.schedule.windows.values()}) == every
    assert outcome.evaluation.estimate("orders").mean == pytest.approx(84, rel=0.03)


@pytest.mark.parametrize("per_day", [1, 2])
def test_every_move_leaves_a_plan_that_repeats_as_its_zones_do(per_day):
    base = town(5, 480, Customers((0.5,)), visits=VisitRange(1, 3), per_day=per_day, every=4)
    zones = [replace(zone, every=(1, 2, 4)[n % 3]) for n, zone in enumerate(base.zones)]
    problem, seen = replace(base, zones=tuple(zones)), set()
    plan = construct(problem, 0)
    for seed in range(150):
        schedule = to_schedule(problem, plan)
        assert not violations(problem, schedule)
        assert (to_plan(problem, schedule)[["start", "end"]] == plan[["start", "end"]]).all()
        seen.add(schedule.windows["2"][0].week)
        plan = perturbed(choices(problem), plan, 10, seed)
    assert seen == {1, 2, 3, 4}


@pytest.mark.parametrize("impatience", [0.0, SOONEST])
@pytest.mark.parametrize("every", [1, 2, 4])
def test_the_wait_for_one_visit_is_its_closed_form_in_any_cycle(every, impatience):
    problem = town(7, 480, Customers((impatience,), notice=1), visits=VisitRange(1, 1), every=4)
    windows = {str(z): (Window(day_name(z % 7), 480, 960, 1 + z % every, every),) for z in range(8)}
    [found] = evaluate([(problem, Schedule(windows))], BRIEF, **shared())
    assert found.wait_days.mean == pytest.approx((1 + 7 * every) / 2, rel=0.02)
    assert found.mean("booked") == pytest.approx(found.mean("orders"))


def test_a_weekly_schedule_has_the_same_weekly_figures_in_a_cycle():
    problem = town(5, 480, Customers((0.4,), leave=0.1), visits=VisitRange(2, 2))
    schedule = to_schedule(problem, construct(problem, 0))
    many = replace(BRIEF, final_scenarios=300)
    week, cycle = evaluate([(problem, schedule), (problem.over(3), schedule)], many, **shared())
    for name in ("orders", "distance", "cost", "left", "first_choice", "wait"):
        assert cycle.mean(name) == pytest.approx(week.mean(name), rel=0.03), name
    ranges = [each.week_ranges["orders"] for each in (week, cycle)]
    assert ranges[1].high - ranges[1].low == pytest.approx(ranges[0].high - ranges[0].low, rel=0.2)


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
