"""The error that a bounded set of sites brings, on generated orders and Monaco's real roads.

Days of orders are drawn from a large history. Each is routed on the legs that the sites give, as
`plan` does, and on OSRM's own legs between its very orders, as `route` does. A day's error is the
difference in minutes of driving. The last column is what it would cost to drive the first route.
"""

import tempfile
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from benchmarks import osrm
from benchmarks.common import parser, print_table
from planner.io.config.schema import Config
from planner.io.roads.legs import day_matrices, planning_travel
from planner.model.arrays import Floats
from planner.model.demand import Orders
from planner.model.fleet import Vehicle
from planner.model.routes import RoutingProblem
from planner.model.travel import Travel
from planner.solvers.routing.solve import solve
from planner.solvers.travel.legs import locate, matrices, straight

STOPS = 25
HEADER = [
    "Sites",
    "Metres to a site",
    "Error of a leg",
    "Bias of a leg",
    "Error of a day",
    "Bias of a day",
    "Extra, if driven",
]


def config_for(address: str, cache: Path, sites: int) -> Config:
    lat, lon = osrm.MONACO_DEPOT
    return Config.model_validate(
        {
            "depot": {"lat": lat, "lon": lon, "opens": "08:00", "closes": "18:00"},
            "fleet": {"vehicles": 1},
            "travel": {"osrm": address, "cache": cache, "sites": sites},
        }
    )


def quickest_tour(minutes: Floats) -> tuple[list[int], list[int]]:
    """Its arcs, as an index into a matrix."""
    zero, end = np.zeros(len(minutes)), 1e5
    van = Vehicle("1", 1, 0, end)
    problem = RoutingProblem(minutes, minutes, zero, zero + end, zero, zero, (van,), 1e6)
    origins, destinations = zip(
        *pairwise([0, *solve(problem, rounds=2000).tours[0], 0]), strict=True
    )
    return list(origins), list(destinations)


def errors(travel: Travel, days: list[Floats], exact: Floats, best: Floats) -> list[str]:
    guess = np.array([matrices(travel, np.vstack([osrm.MONACO_DEPOT, day]))[1] for day in days])
    tours = [quickest_tour(minutes) for minutes in guess]
    expected, driven = (
        np.array([minutes[tour].sum() for minutes, tour in zip(legs, tours, strict=True)])
        for legs in (guess, exact)
    )
    return [
        f"{abs(guess - exact).sum() / exact.sum():.1%}",
        f"{guess.sum() / exact.sum() - 1:+.1%}",
        f"{abs(expected - best).sum() / best.sum():.1%}",
        f"{expected.sum() / best.sum() - 1:+.1%}",
        f"{driven.sum() / best.sum() - 1:+.1%}",
    ]


def rows(address: str, cache: Path, quick: bool, seed: int) -> Iterator[list[object]]:
    random = np.random.default_rng(seed)
    points = osrm.monaco_points(3_000 if quick else 30_000, random)
    blank = np.zeros(len(points), dtype=np.int64)
    history = Orders(blank, 1, blank, points, blank * 1.0, blank * 1.0)
    days = [random.choice(points, STOPS, replace=False) for _ in range(8 if quick else 100)]
    ids = [str(number) for number in range(STOPS)]
    exact = np.array(
        [day_matrices(config_for(address, cache, 2).roads, day, ids)[1] for day in days]
    )
    best = np.array([minutes[quickest_tour(minutes)].sum() for minutes in exact])
    for count in (10, 100) if quick else (10, 30, 100, 300, 1000):
        travel = planning_travel(
            config_for(address, cache, count).roads, history, ["all"], points[:1]
        )
        assert travel.sites
        metres = 1000 * straight(points, travel.sites.points[locate(travel, points)], True).mean()
        yield [count, f"{metres:.0f}", *errors(travel, days, exact, best)]
    # The fairest straight line: at the one speed that gets the mean leg right.
    line = replace(travel, sites=None)
    total = sum(matrices(line, np.vstack([osrm.MONACO_DEPOT, day]))[1].sum() for day in days)
    line = replace(line, speed=line.speed * total / np.sum(exact))
    yield ["none: a straight line", "", *errors(line, days, exact, best)]


def main() -> None:
    args = parser(__doc__).parse_args()
    if not osrm.installed():
        raise SystemExit("This needs OSRM: run `python -m benchmarks.osrm` first.")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        network = osrm.prepare(args.data / "monaco" / "monaco.osm.pbf", folder)
        with osrm.serve(network, folder / "log") as address:
            print_table(HEADER, rows(address, folder / "cache", args.quick, args.seed), args.seed)


if __name__ == "__main__":
    main()
