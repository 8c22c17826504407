"""The time of a routing round with each feature of a fleet, over that of a plain fleet.

The days are generated. Given a commit, its router runs on the same days, in turn with this one.
"""

import functools
import json
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.common import parser, print_table
from benchmarks.planning import checkout
from planner.model.by_hour import ByHour
from planner.model.control import Deadline
from planner.model.fleet import Break, Features, Vehicle
from planner.model.routes import Needs, RoutingProblem
from planner.model.travel import Travel
from planner.solvers.routing.alns import advance
from planner.solvers.routing.arrays import day_data, load_tours, workspace_for
from planner.solvers.routing.checker import check
from planner.solvers.routing.solve import solve
from planner.solvers.travel import legs

SLICE = 1000
ALL_THREE = "Paid hours, a break and rush hours"
FLEETS = (
    "Plain",
    "Plain, with a matrix",
    "A skill that no order needs",
    "Skills",
    "Three capacities",
    "Reloads",
    "Paid hours",
    ALL_THREE,
    "The same, with a longest tour",
)


def generated_day(fleet: str, orders: int, seed: int) -> RoutingProblem:
    """A town of a few clusters, with three-hour windows, and a van for each 20 orders."""
    rng, places = np.random.default_rng([seed, orders]), orders + 1
    points = rng.normal(0, 4, (8, 2))[rng.integers(8, size=places)] + rng.normal(0, 2, (places, 2))
    points[0] = 0
    points = points / 111 + (42, -71)
    travel = Travel(30, 1.3, geographic=True)
    whole = "matrix" in fleet or not hasattr(legs, "straight_legs")
    distance, minutes = (legs.matrices if whole else legs.straight_legs)(travel, points)
    opens = 480 + 60.0 * rng.integers(0, 7, places)
    service, size = rng.uniform(6, 16, places), rng.uniform(5, 25, places)
    van, needs, features = Vehicle("van", 450, 450, 1080), Needs.none(places), Features()
    changes: list[dict] = [{}]
    if "kill" in fleet:
        features, changes = Features(skills=("fridge", "lift")), [{"skills": 3}]
    if fleet == "Skills":
        changes = [{"skills": bits} for bits in (3, 1, 2, 0)]
        needs = replace(needs, skills=rng.choice(4, places, p=[0.7, 0.13, 0.13, 0.04]))
    if fleet == "Three capacities":
        features, changes = (
            Features(capacities=("kg", "m3", "crates")),
            [{"more_capacity": (45, 90)}],
        )
        needs = replace(needs, more_sizes=rng.uniform(0.5, 2.5, (places, 2)) * (1, 2))
    if fleet == "Reloads":
        changes = [{"capacity": 220, "reload": 15.0}]
    if fleet.startswith(("Paid", "The same")):
        changes = [{"minute_cost": 20 / 60}]
    if fleet == ALL_THREE or fleet.startswith("The same"):
        features = Features(ByHour(((420.0, 1.5), (570.0, 1.0), (960.0, 1.4), (1140.0, 1.0))))
        changes[0] |= {"rest": Break(30, 690, 840)}
    if fleet.startswith("The same"):
        changes[0] |= {"max_duration": 480.0}
    vans = tuple(
        replace(van, name=str(n), **changes[n % len(changes)]) for n in range(orders // 20)
    )
    stops = opens, opens + 180, service, size
    return RoutingProblem(distance, minutes, *stops, vans, 200.0, features, needs)


@functools.cache
def _search(fleet: str, orders: int, seed: int) -> tuple:
    day = day_data(generated_day(fleet, orders, seed))
    work = workspace_for(day, seed)
    load_tours(work.trial, orders, None)
    advance(day, work, 1, 1, 0.0, 1e-9)
    return day, work


def round_time(fleet: str, orders: int, seed: int, number: int, slices: int) -> float:
    """The processor's microseconds for a round, in one slice of a search."""
    day, work = _search(fleet, orders, seed)
    cooling, start = ((number + edge + 1e-9) / slices for edge in (0, 1)), time.process_time()
    advance(day, work, SLICE, slices * SLICE, *cooling)
    return (time.process_time() - start) / SLICE * 1e6


def cost_after(fleet: str, orders: int, seed: int, seconds: float) -> float:
    day = generated_day(fleet, orders, seed)
    solve(day, rounds=1)
    routes = solve(day, deadline=Deadline(seconds))
    assert not check(day, routes)
    return routes.cost + day.penalty * len(routes.unserved)


def answer() -> None:
    """Measure what each line of the input asks for, with the router of the working folder."""
    for line in sys.stdin:
        measure, *arguments = json.loads(line)
        print({"round": round_time, "cost": cost_after}[measure](*arguments), flush=True)


class Router:
    """This file's measurements, made by the router of one checkout in a process of its own."""

    def __init__(self, root: Path) -> None:
        code = f"import runpy; runpy.run_path({__file__!r})['answer']()"
        if not (root / "planner" / "solvers").exists():  # Its solvers lie at the top.
            code = f"import sys, planner; sys.modules['planner.solvers'] = planner; {code}"
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        self.process = subprocess.Popen([sys.executable, "-c", code], cwd=root, **pipes)

    def __call__(self, *question: object) -> float:
        print(json.dumps(question), file=self.process.stdin, flush=True)
        return float(self.process.stdout.readline())


def main() -> None:
    flags = parser(__doc__)
    flags.add_argument("--commit", help="to measure beside this one")
    flags.add_argument("--days", type=int, default=3, help="of each size")
    flags.add_argument("--orders", type=int, nargs="+", default=[300, 1000])
    flags.add_argument("--slices", type=int, default=40, help=f"of {SLICE} rounds in a search")
    flags.add_argument("--rounds-only", action="store_true", help="leave out the table of costs")
    args = flags.parse_args()
    sizes, slices = (args.orders[:1], 2) if args.quick else (args.orders, args.slices)
    seeds = range(args.seed, args.seed + (1 if args.quick else args.days))

    def ratios(now: Router, then: Router | None) -> Iterator[list[object]]:
        """The searches take turns, slice by slice, so that a busy machine slows them alike."""
        searches = {fleet: (now, fleet) for fleet in FLEETS}
        searches |= {f"Plain, at {args.commit}": (then, "Plain")} if then else {}
        times = np.array(
            [
                [
                    [
                        ask("round", fleet, orders, seed, n, slices)
                        for ask, fleet in searches.values()
                    ]
                    for seed in seeds
                    for n in range(slices)
                ]
                for orders in sizes
            ]
        ).mean(axis=1)
        for column, name in enumerate(searches):
            yield [name, *(f"{row[column] / row[0]:.2f} ({row[column]:.1f} µs)" for row in times)]

    def costs(now: Router, then: Router) -> Iterator[list[object]]:
        short = 0.25 if args.quick else 3
        for orders in sizes:
            for seed in seeds:
                new = now("cost", ALL_THREE, orders, seed, short)
                old = then("cost", ALL_THREE, orders, seed, 4 * short)
                yield [orders, seed, f"{new:,.0f}", f"{old:,.0f}", f"{new / old - 1:+.1%}"]

    with checkout(args.commit) if args.commit else nullcontext() as old:
        now, then = Router(Path.cwd()), old and Router(old)
        print_table(["Fleet", *(f"{n:,} orders" for n in sizes)], ratios(now, then), args.seed)
        if then and not args.rounds_only:
            header = ["Orders", "Day", "Cost after 3 s", f"{args.commit}'s after 12 s", "Change"]
            print_table(header, costs(now, then), args.seed)


if __name__ == "__main__":
    main()
