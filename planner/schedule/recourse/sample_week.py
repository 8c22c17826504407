"""The routes of one sampled week, as plain data that the checker has passed."""

import numpy as np

from planner.demand.scenarios import as_scenario, points_of
from planner.draws import stream
from planner.model.problem import Problem
from planner.model.routes import RoutingProblem, SampleDay
from planner.model.schedule import Schedule
from planner.routing.checker import check
from planner.routing.solve import read_routes
from planner.schedule.recourse.plans import BLANK
from planner.schedule.recourse.prepared import prepared
from planner.schedule.recourse.scoring import new_scores, score_days
from planner.schedule.recourse.weeks import Trial
from planner.travel.legs import matrices


def sample_days(
    problem: Problem, schedule: Schedule, seed: int, rounds: int, *, busiest_only: bool = False
) -> tuple[SampleDay, ...]:
    """The days of one fresh week of middling volume."""
    trial = Trial.of(problem, schedule, stream(seed, "evaluation"))
    drawn = trial.draw([int(np.argsort(trial.draw(range(5)).weeks["count"])[2])])
    week, plan, ready = as_scenario(problem, drawn, 0), trial.plan, prepared(problem)
    scratch = trial.scratch(drawn)
    scores = new_scores(drawn, plan, scratch.room)
    weights = np.where(plan["end"] == BLANK, 0, ready.logit.times[plan["start"].astype(int)])
    chosen = week.days_chosen(weights.sum(axis=2)[week.zone])
    busiest, days = np.bincount(chosen[chosen >= 0], minlength=1).argmax(), []
    for index, day in enumerate(problem.days):
        if busiest_only and index != busiest:
            continue
        score_days(*ready.scoring, drawn, scratch, plan, rounds, scores, index, index + 1)
        members = scratch.customers[1 : int(scores.days["orders"][0, index]) + 1]
        points = np.vstack([problem.depot, points_of(problem, members)])
        sites = np.append(ready.instance.depot_site, members["site"])
        windows = plan[members["zone"], index, members["window"]]
        routing = RoutingProblem(
            *matrices(problem.travel, points, sites),
            earliest=np.append(day.opens, windows["start"]),
            latest=np.append(day.closes, windows["end"]),
            service=np.append(0.0, members["service"]),
            size=np.append(0.0, members["size"]),
            vehicles=day.vehicles,
            penalty=problem.costs.unserved / problem.costs.distance,
        )
        routes = read_routes(scratch.work.best, len(day.vehicles))
        if faults := check(routing, routes):
            raise RuntimeError(f"The router made a route that is not feasible: {faults[0]}")
        days.append(SampleDay(day.name, points, routing, routes))
    return tuple(days)
