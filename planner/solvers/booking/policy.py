"""Score a schedule with each booking checked against the routes."""

import functools
import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial, reduce
from operator import add

import numpy as np

from planner.model.arrays import Floats
from planner.model.booking import Order
from planner.model.control import Deadline, OutOfTime, Progress
from planner.model.evaluation import Effort, Evaluation
from planner.model.fleet import MAX_SKILLS
from planner.model.problem import Problem
from planner.model.schedule import Window
from planner.model.search import SearchSettings
from planner.model.stopping import raise_if_stopped
from planner.solvers.booking.day import BookedDay, Fit, final_routes, offer
from planner.solvers.booking.legs import site_network
from planner.solvers.booking.parameters import BOOKING
from planner.solvers.demand.behaviour import Logit, time_weight
from planner.solvers.demand.scenarios import points_of
from planner.solvers.engine.compiled import kernel
from planner.solvers.engine.draws import Generator, generator
from planner.solvers.engine.parallel.workers import Workers, within
from planner.solvers.routing.alns import advance
from planner.solvers.routing.arrays import day_data, load_tours, workspace_for
from planner.solvers.routing.checker import timetables
from planner.solvers.routing.data import DayData, Tours
from planner.solvers.schedule.recourse.effort import is_stated, scoring_cutoff, usual_rounds
from planner.solvers.schedule.recourse.estimates import as_evaluation, sampling_of
from planner.solvers.schedule.recourse.evaluation import weeks_to_score
from planner.solvers.schedule.recourse.lateness import Factors, drive
from planner.solvers.schedule.recourse.plans import BLANK, visited
from planner.solvers.schedule.recourse.prepared import prepared
from planner.solvers.schedule.recourse.scoring import DAY, USED, new_details
from planner.solvers.schedule.recourse.unscored import unscored
from planner.solvers.schedule.recourse.weeks import Tally, Trial

_AMPLE_SECONDS_AN_ORDER = 0.1


def score_live(
    trial: Trial, settings: SearchSettings, workers: Workers, deadline: Deadline, progress: Progress
) -> Evaluation:
    """Score the same weeks and customers as `score_trial`, through the code that takes bookings."""
    weeks, block = weeks_to_score(trial, settings)
    if settings.final_scenarios is None:
        usual = BOOKING.simulated_orders / (prepared(trial.problem).week.weekly_mean + 1)
        weeks = min(weeks, block * math.ceil(max(usual, 4) / block))
    done: list[Tally] = []
    cutoff, fewest = scoring_cutoff(trial, deadline), min(weeks, max(block, 2))
    wave, a_wave, cut_short = workers.count * (1 if deadline.limited else 2), 0.0, False
    while len(done) < weeks and (len(done) < fewest or a_wave < deadline.remaining):
        progress("Booking weeks that no search saw", len(done) / weeks)
        watch, numbers = Deadline(), range(len(done), min(weeks, len(done) + wave))
        tasks = [(trial, number) for number in numbers]
        try:
            done += within(cutoff, partial(workers.map, live_week, tasks))
        except OutOfTime:
            # All of the wave is dropped: the weeks in it that did end are the quiet ones.
            cut_short = True
            break
        a_wave = watch.elapsed
    done = done[: len(done) // block * block]
    if len(done) < fewest:
        waves, orders = math.ceil(fewest / workers.count), prepared(trial.problem).week.weekly_high
        return unscored(trial.problem, waves * orders * _AMPLE_SECONDS_AN_ORDER)
    effort = Effort(usual_rounds(trial.problem), settled=True, live=True)
    total = reduce(add, done)
    found = as_evaluation(trial, total, effort, sampling_of(trial, total, is_stated(settings)))
    return replace(found, cut_short=cut_short)


def live_week(trial: Trial, number: int) -> Tally:
    problem, ready = trial.problem, prepared(trial.problem)
    drawn, offered = trial.draw([number]), functools.cache(functools.partial(_on_offer, trial))
    customers = drawn.customers[np.argsort(drawn.customers["number"])]
    points = (
        trial.orders.point[customers["entry"]] if trial.orders else points_of(problem, customers)
    )
    sites = customers["site"].tolist()
    network = site_network(problem, lambda order: sites[int(order.order_id)])
    days = [BookedDay(day.vehicles, network, problem.features) for day in problem.days]
    scores, zones = np.zeros(len(days), dtype=DAY), np.zeros((4, len(problem.zones)))
    asked, unserved, booked, wait = zones
    model, behaviour = ready.logit, drawn.weeks["behaviour"][0]
    for index, (customer, taste) in enumerate(zip(customers, drawn.tastes, strict=True)):
        raise_if_stopped()
        zone, name = customer["zone"], problem.zones[customer["zone"]].name
        wanted = offered(int(zone), int(taste["ordered"]))
        asked[zone] += 1
        near = model.waits[taste["ordered"]] < model.near
        first = np.where(near, taste["keys"][: len(days)] / model.wanted, np.inf).argmin()
        scores["firsts"][0] += any(day == first for day, _ in wanted)
        if _choice(model, behaviour, taste, wanted) is None:
            scores["left"][0] += bool(wanted)
            unserved[zone] += not wanted
            continue
        order = _order(problem, customer, Order(str(index), name, tuple(points[index].tolist())))
        fits = offer(order, [(days[day], window) for day, window in wanted])
        still = {each: fit for each, fit in zip(wanted, fits, strict=True) if fit}
        if (chosen := _choice(model, behaviour, taste, list(still))) is None:
            scores["turned_away"][0] += 1
            continue
        fit: Fit = still[chosen]
        days[chosen[0]].accept(fit)
        booked[zone] += 1
        wait[zone] += model.waits[taste["ordered"], chosen[0]]
    scores["wait"][0] = wait.sum()
    details = new_details(problem, len(days))
    for score, detail, day in zip(scores, details, days, strict=True):
        _drive_day(day, ready.scoring[1], number, score)
        for van, tour in zip(day.vehicles, day.tours, strict=True):
            detail[USED + problem.vehicle_types.index(van.kind)] += bool(tour)
        for booking in day.bookings:
            more = booking.order.sizes_in(problem.features.capacities)[1:]
            detail[: len(more)] += more
    return Tally(
        scores,
        np.array([float(len(customers))]),
        asked,
        unserved,
        booked,
        wait,
        np.zeros(0),
        details,
    )


def _on_offer(trial: Trial, zone: int, ordered: int) -> list[tuple[int, Window]]:
    """List the windows of the next date of each of the zone's weekdays, with their days."""
    problem, row = trial.problem, trial.plan[zone]
    waits, turns = prepared(problem).logit.waits[ordered], {}
    for day in sorted(np.flatnonzero(visited(row)).tolist(), key=lambda day: -waits[day]):
        turns[day % problem.days.week_days] = day
    return [
        (day, Window(problem.days[day].name, start, end))
        for day in sorted(turns.values())
        for start, end, _ in row[day].tolist()
        if end != BLANK
    ]


def _order(problem: Problem, customer: np.void, placed: Order) -> Order:
    order = replace(placed, size=float(customer["size"]), service=float(customer["service"]))
    if not problem.rich:
        return order
    features, bits = problem.features, int(customer["skills"])
    known = tuple(name for bit, name in enumerate(features.skills) if bits >> bit & 1)
    sizes = dict(zip(features.capacities[1:], customer["more_sizes"].tolist(), strict=False))
    pickups = zip(features.capacities, customer["pickups"].tolist(), strict=False)
    return replace(
        order,
        sizes=(*sizes.items(), *((f"pickup_{name}", size) for name, size in pickups if size)),
        skills=known + ("unknown",) * bool(bits >> MAX_SKILLS),
        ready=float(customer["ready"]),
    )


def _choice(
    model: Logit, behaviour: int, taste: np.void, windows: Sequence[tuple[int, Window]]
) -> tuple[int, Window] | None:
    """Choose as `recourse.choice.book_week` does. Give None if leaving beats every window."""
    weights = np.zeros(model.waits.shape[1])
    for day, window in windows:
        weights[day] += time_weight(model, window.start)
    if not windows or weights @ model.appeal[behaviour, taste["ordered"]] < taste["least_appeal"]:
        return None
    best = min((day for day, _ in windows), key=lambda day: taste["keys"][day] / weights[day])
    ball, own = taste["pick"] * weights[best], [each for each in windows if each[0] == best]
    ends = np.cumsum([time_weight(model, window.start) for _, window in own])
    return own[int(np.searchsorted(ends[:-1], ball, side="right"))]


def _drive_day(day: BookedDay, traffic: Factors, seed: int, score: np.void) -> None:
    problem = day.problem()
    routes = final_routes(problem, day.routes)
    used = [table for table in timetables(problem, routes) if table.visits]
    working = sum(
        t.back
        - t.departure
        - sum(v.end - v.arrival if v.kind == "break" else v.wait for v in t.visits)
        for t in used
    )
    score["orders"], score["unserved"] = problem.customers, len(routes.unserved)
    score["distance"], score["tours"] = routes.distance, len(used)
    score["minutes"], score["load"] = working, problem.size.sum()
    score["vehicle_cost"] = routes.vehicle_cost
    if used and len(traffic.leg):
        data = day_data(problem)
        work = workspace_for(data)
        load_tours(work.trial, problem.customers, routes)
        advance(data, work, 0, 0, 0.0, 0.5)
        found = np.zeros(2)
        _drive_all(data, traffic, work.best, generator(seed), found)
        score["late"], score["overruns"] = found


@kernel
def _drive_all(day: DayData, traffic: Factors, tours: Tours, rng: Generator, found: Floats) -> None:
    for vehicle in range(day.vehicles):
        if tours.tours[vehicle].length:
            late, overrun = drive(day, traffic, tours, vehicle, rng)
            found[0] += late
            found[1] += overrun
