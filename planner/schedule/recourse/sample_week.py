"""The routes of one sampled week, as plain data that the checker has passed."""

import numpy as np

from planner.demand.scenarios import as_scenario
from planner.draws import stream
from planner.model.problem import Problem
from planner.model.routes import RoutingProblem, SampleDay
from planner.model.schedule import Schedule
from planner.routing.checker import check
from planner.routing.solve import read_routes
from planner.schedule.recourse.days import new_scratch
from planner.schedule.recourse.plans import BLANK, to_plan
from planner.schedule.recourse.prepared import prepared
from planner.schedule.recourse.scoring import new_scores, score_days
from planner.schedule.recourse.weeks import Trial
from planner.travel.legs import matrices


def sample_days(
    problem: Problem, schedule: Schedule, seed: int, rounds: int, *, busiest_only: bool = False
) -> tuple[SampleDay, ...]:
    """The days of one fresh week of middling volume."""
    trial = Trial(problem, to_plan(problem, schedule), stream(seed, "evaluation"))
    drawn = trial.draw([int(np.argsort(trial.draw(range(5)).weeks["count"])[2])])
    week, plan, ready = as_scenario(problem, drawn, 0), trial.plan, prepared(problem)
    scratch, scores = (
        new_scratch(ready.instance, len(week.zone), len(plan)),
        new_scores(drawn, plan),
    )
    offered = (plan["end"] != BLANK)[week.zone[:, None], week.ranking]
    chosen = week.ranking[np.arange(len(offered)), offered.argmax(axis=1)]
    by_day = [np.flatnonzero((chosen == n) & offered.any(axis=1)) for n in range(plan.shape[1])]
    busiest, days = max(by_day, key=len), []
    for index, (day, members) in enumerate(zip(problem.days, by_day, strict=True)):
        if busiest_only and members is not busiest:
            continue
        score_days(
            ready.instance, ready.traffic, drawn, scratch, plan, rounds, scores, index, index + 1
        )
        points = np.vstack([problem.depot, week.point[members]])
        sites = np.append(ready.instance.depot_site, drawn.customers["site"][members])
        windows = plan[week.zone[members], index]
        routing = RoutingProblem(
            *matrices(problem.travel, points, sites),
            earliest=np.append(day.opens, windows["start"]),
            latest=np.append(day.closes, windows["end"]),
            service=np.append(0.0, week.service[members]),
            size=np.append(0.0, week.size[members]),
            vehicles=day.vehicles,
            penalty=problem.costs.unserved / problem.costs.distance,
        )
        routes = read_routes(scratch.work.best, len(day.vehicles))
        if faults := check(routing, routes):
            raise RuntimeError(f"The router made a route that is not feasible: {faults[0]}")
        days.append(SampleDay(day.name, points, routing, routes))
    return tuple(days)
