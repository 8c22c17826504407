"""Bogotá with three sizes of truck, a lunch break and a morning rush hour.

The week is planned with all of them. Each day of some fresh weeks is then routed with and without
the break and the rush hour, and driven with both. A driver whose route has no break takes it where
it makes the fewest late, and leaves when the depot opens if that helps.
"""

import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

import planner
from benchmarks.common import parser, print_table
from benchmarks.planning import JUDGE_SEED
from planner.io.schedules.schedule_file import read_schedule
from planner.jobs.week.problem.case import load_case
from planner.model.by_hour import EVEN
from planner.model.routes import Itinerary, Routes, RoutingProblem
from planner.solvers.routing.checker import timetable, tour_faults
from planner.solvers.routing.solve import solve
from planner.solvers.schedule.recourse.sample_week import sample_days

KNOWN = {
    "depot": {"lat": 4.7, "lon": -74.1, "opens": "07:00", "closes": "17:00"},
    "fleet.types": {
        name: {"vehicles": 8, "capacity": {"kg": kg}, "cost": {"fixed": fixed}}
        for name, kg, fixed in (("small", 2700, 100), ("middle", 3300, 175), ("large", 4500, 225))
    },
    "fleet.break": {"length": 45, "earliest": "11:30", "latest": "13:30"},
    "demand.service": 25,
    "travel.speed": 30,
    "travel.by_hour": {"07:00": 1.6, "09:30": 1},
    "costs.unserved": 500,
    "booking.caps": "none",
}
"""The depot, trucks, speed and service are the data's own. The rest is assumed."""


def driven(day: RoutingProblem, routes: Routes) -> list[float]:
    """Orders, unserved, late orders, tours, tours that end late, and cost."""
    late = np.zeros(2)
    for van, tour, plan in zip(day.vehicles, routes.tours, routes.itineraries, strict=True):
        outcomes = []
        for own in (plan, *(Itinerary(van.opens, (), rest) for rest in range(-1, 2 * len(tour)))):
            if not any("break" in fault for fault in tour_faults(day, van, tour, own)):
                table = timetable(day, van, tour, own)
                missed = sum(visit.start > visit.window[1] + 1e-6 for visit in table.orders)
                outcomes.append((missed, table.back > van.closes + 1e-6))
        late += min(outcomes)
    tours, cost = sum(map(bool, routes.tours)), routes.distance + routes.vehicle_cost
    return [day.customers, len(routes.unserved), late[0], tours, late[1], cost]


def main() -> None:
    flags = parser(__doc__)
    flags.add_argument("--out", type=Path, help="keep the config and the plan here")
    args = flags.parse_args()
    seconds, weeks, rounds = (20, 1, 500) if args.quick else (60, 2, 10_000)
    with tempfile.TemporaryDirectory() as folder:
        out = args.out or Path(folder)
        config = planner.draft_config(args.data / "bogota", out=out, overrides=KNOWN).path
        plan = planner.plan_schedule(config, time_limit=seconds, seed=args.seed, out=out / "plan")
        problem = load_case(config, None, plan).problem
        schedule = read_schedule(plan.folder / "schedule.csv")
    totals = np.zeros((2, 6))
    for week in range(weeks):
        for sampled in sample_days(problem, schedule, JUDGE_SEED + week, 0):
            day = sampled.problem
            restless = tuple(replace(van, rest=None) for van in day.vehicles)
            blind = replace(day, vehicles=restless, features=replace(day.features, by_hour=EVEN))
            totals += [
                driven(day, solve(own, seed=args.seed, rounds=rounds)) for own in (blind, day)
            ]
    names = "Without the break and the rush hour", "With them"
    rows = [
        [name, *(f"{x:,.1f}" for x in row / weeks)] for name, row in zip(names, totals, strict=True)
    ]
    header = ["Routed", "Orders", "Unserved", "Late", "Tours", "Back late", "Km and fixed costs"]
    print_table(header, rows, args.seed)


if __name__ == "__main__":
    main()
