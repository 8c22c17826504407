"""Give the routes of one sampled week, as plain data that the checker has passed."""

import numpy as np

from planner.model.arrays import Floats, Records
from planner.model.problem import Problem
from planner.model.routes import Matrix, Needs, RoutingProblem, SampleDay
from planner.model.schedule import Schedule
from planner.solvers.demand.scenarios import as_scenario, points_of
from planner.solvers.engine.draws import stream
from planner.solvers.routing.arrays import read_routes
from planner.solvers.routing.checker import check
from planner.solvers.routing.departures import leave_later
from planner.solvers.schedule.recourse.plans import BLANK
from planner.solvers.schedule.recourse.prepared import prepared
from planner.solvers.schedule.recourse.scoring import new_scores, score_days
from planner.solvers.schedule.recourse.weeks import Trial
from planner.solvers.travel.legs import matrices, straight_legs, with_depots


def sample_days(
    problem: Problem, schedule: Schedule, seed: int, rounds: int, *, busiest_only: bool = False
) -> tuple[SampleDay, ...]:
    """Route the days of one fresh week of middling volume."""
    trial = Trial.of(problem, schedule, stream(seed, "evaluation"))
    problem = trial.problem
    drawn = trial.draw([int(np.argsort(trial.draw(range(5)).weeks["count"])[2])])
    week, plan, ready = as_scenario(problem, drawn, 0), trial.plan, prepared(problem)
    scratch = trial.scratch(drawn)
    scores = new_scores(problem, drawn, plan, scratch.room)
    weights = np.where(
        plan["end"] == BLANK, 0, ready.logit.times.take(plan["start"].astype(int), mode="clip")
    )
    chosen = week.days_chosen(weights.sum(axis=2)[week.zone])
    busiest, days = np.bincount(chosen[chosen >= 0], minlength=1).argmax(), []
    for index, day in enumerate(problem.days):
        if busiest_only and index != busiest:
            continue
        score_days(*ready.scoring, drawn, scratch, plan, rounds, scores, index, index + 1)
        members = scratch.customers[1 : int(scores.days["orders"][0, index]) + 1]
        points = np.vstack([problem.depot, points_of(problem, members)])
        windows = plan[members["zone"], index, members["window"]]
        distance, minutes = _legs(problem, points, members)
        more = members["more_sizes"][:, : len(problem.features.capacities) - 1].astype(float)
        own = {name: members[name].astype(float) for name in ("ready", "pickups")}
        needs = Needs.none(len(more), more_sizes=more, skills=members["skills"].astype(int), **own)
        points = np.vstack([points, *(depot.point for depot in problem.more_depots)])
        routing = RoutingProblem(
            distance,
            minutes,
            earliest=np.append(day.opens, windows["start"]),
            latest=np.append(day.closes, windows["end"]),
            service=np.append(0.0, members["service"]),
            size=np.append(0.0, members["size"]),
            vehicles=day.vehicles,
            penalty=problem.costs.unserved / problem.costs.distance,
            features=problem.features,
            given_needs=needs.with_depot(),
        )
        routes = read_routes(scratch.work.best, len(day.vehicles))
        if faults := check(routing, routes):
            raise RuntimeError(f"The router made a route that is not feasible: {faults[0]}")
        routes = leave_later(routing, routes, problem.traffic.spread if problem.traffic else None)
        days.append(SampleDay(day.name, points, routing, routes))
    return tuple(days)


def _legs(problem: Problem, points: Floats, members: Records) -> tuple[Matrix, Matrix]:
    """Measure distance and minutes among `points`, which begin with the depot, and other depots."""
    travel = problem.travel
    if not (travel.sites or problem.features.parking):
        return straight_legs(travel, np.vstack([points, *(d.point for d in problem.more_depots)]))
    each = [
        matrices(own, np.vstack([at, points[1:]]), np.append(home, members["site"]))
        for at, own in problem.depots
        for home in [own.sites.of_depot if own.sites else 0]
    ]
    distance, minutes = with_depots(each)
    if problem.features.parking:
        # One past order that is drawn twice stands for two doors, each with its parking.
        twins = (members["entry"][:, None] == members["entry"]) & ~np.eye(len(members), dtype=bool)
        distance[1 : len(points), 1 : len(points)] += 1e-9 * twins
    return distance, minutes
