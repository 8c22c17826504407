"""Routes and 30-minute windows together, by the protocol of Hoogeboom et al., sections 7.2 to 7.4.

Every plan is proved optimal on the thinned graph, for 10, 15, 20 and 25 customers. "Outside" is the
simulated minutes outside the windows, summed over the customers.
"""

import argparse
from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.common import print_table
from benchmarks.parts import each_case, parser_in_parts
from benchmarks.window_cases import (
    FAMILIES,
    HORIZON,
    MAPS,
    WindowCase,
    half_steady,
    thinned,
    two_humps,
    window_case,
)
from planner.model.arrays import Floats
from planner.model.promise import Windows
from planner.model.routes import Routes
from planner.solvers.promise.robust import BoundedLegs, robust_windows, violation_index
from planner.solvers.risk.criterion import Criterion
from planner.solvers.risk.day import Tours, distance_of, prepare
from planner.solvers.risk.exact.solve import prove
from planner.solvers.risk.search.loop import search
from planner.solvers.risk.traffic import Modelled
from planner.solvers.routing.solve import solve

WIDTH, TRAINING, SIMULATED = 30.0, 2000, 20_000
AHEAD = {"symmetric": WIDTH / 2, "left": WIDTH, "right": 0.0}
"""How long before the mean arrival each fixed policy opens its window."""
PUBLISHED_ROUTES = {
    "triangular": "126.2 to 80.8; 1.5 to 0.7",
    "gamma": "338.2 to 260.2; 9.2 to 6.0",
}
PUBLISHED_POLICIES = {
    ("triangular", False): "81.4 / 0.68; 81.6 / 0.68; 497.9 / 9.59; 694.6 / 13.56",
    ("gamma", False): "262.9 / 5.96; 263.7 / 5.84; 1685.3 / 27.33; 2188.6 / 36.60",
    ("triangular", True): "26.8 / 0.12; 27.0 / 0.14",
    ("gamma", True): "70.8 / 0.95; 71.5 / 1.01",
}
PUBLISHED_LAWS = {
    ("triangular", True): "0.7 / 1.0",
    ("triangular", False): "57.6 / 59.8",
    ("gamma", True): "6.0 / 7.2",
    ("gamma", False): "111.2 / 112.7",
}
"""Robust and stochastic, by whether the true law is the original one."""


def minutes_outside(times: Floats, start: float) -> float:
    return float(np.maximum(np.abs(times - start - WIDTH / 2) - WIDTH / 2, 0).mean())


def descend(times: Floats) -> float:
    """Their Algorithm 2: move the centred window a minute at a time, for as long as that helps."""
    start = min(max(times.mean() - WIDTH / 2, 0), HORIZON - WIDTH)
    least = minutes_outside(times, start)
    for step in 1, -1:
        while 0 <= start + step <= HORIZON - WIDTH:
            if (moved := minutes_outside(times, start + step)) > least - 1e-9:
                break
            start, least = start + step, moved
    return start


class Plan:
    """Some routes of a case, on which nobody waits. Lists have an entry for each route."""

    def __init__(self, case: WindowCase, tours: Tours) -> None:
        self.tours, self.service = [np.array(tour) for tour in tours if tour], case.problem.service
        self.tails = [np.append(0, tour[:-1]) for tour in self.tours]
        self.legs = [
            BoundedLegs(*(each + self.service[tails] for each in case.traffic.bounds(tails, tour)))
            for tails, tour in zip(self.tails, self.tours, strict=True)
        ]
        self.hours = [np.outer([WIDTH, 0, HORIZON], np.ones(len(tour))) for tour in self.tours]

    def arrivals(self, law: Modelled, stream: int) -> list[Floats]:
        tails, rng = np.concatenate(self.tails), np.random.default_rng([law.seed, 9, stream])
        times = law.draw(tails, np.concatenate(self.tours), SIMULATED, rng)
        ends = np.cumsum([len(tour) for tour in self.tours])[:-1]
        return [each.cumsum(axis=0) for each in np.split(times + self.service[tails, None], ends)]

    def robust(self) -> list[Windows]:
        pairs = zip(self.legs, self.hours, strict=True)
        return [robust_windows(legs, *hours).windows for legs, hours in pairs]

    def stochastic(self, law: Modelled) -> list[Windows]:
        starts = [np.array([*map(descend, times)]) for times in self.arrivals(law, stream=0)]
        return [Windows(start, start + WIDTH) for start in starts]

    def fixed(self, ahead: float) -> list[Windows]:
        starts = [np.clip(legs.mean.cumsum() - ahead, 0, HORIZON - WIDTH) for legs in self.legs]
        return [Windows(start, start + WIDTH) for start in starts]

    def index(self, windows: list[Windows]) -> float:
        return sum(violation_index(*each).sum() for each in zip(self.legs, windows, strict=True))

    def outside(self, windows: list[Windows], law: Modelled) -> float:
        starts = np.concatenate([each.start for each in windows])
        return sum(map(minutes_outside, np.vstack(self.arrivals(law, stream=1)), starts))


def best(case: WindowCase, cheapest: Routes, name: str, law: Modelled, start: Tours) -> Tours:
    day = prepare(case.problem, cheapest, replace(law, training_count=TRAINING), Criterion(name))
    budget = 1.05 * cheapest.distance
    if name == "robust-window":
        given = Routes(start, (), distance_of(day, start))
        start = search(day, given, budget, jobs=1, effort=0.05).least_risk.routes.tours
    proof = prove(day, budget, start)
    assert proof.optimal
    return proof.tours


def measured(data: Path, layout: str, laws: str, customers: int, seed: int) -> dict[str, float]:
    case = window_case(data, layout, laws, customers, seed)
    cheapest = solve(case.problem, seed=seed, rounds=50 * customers**2, jobs=1)
    case, first = thinned(case, cheapest), Plan(case, cheapest.tours)
    figures = {"first index": first.index(first.robust())}
    figures["first"] = first.outside(first.robust(), case.traffic)
    for tag, each in ("steady ", half_steady(case, seed)), ("", case):
        tours = best(each, cheapest, "robust-window", each.traffic, cheapest.tours)
        plan = Plan(each, tours)
        policies = {"least": plan.robust()} | {name: plan.fixed(a) for name, a in AHEAD.items()}
        for name, windows in policies.items():
            figures[f"{tag}{name} index"] = plan.index(windows)
            figures[f"{tag}{name}"] = plan.outside(windows, each.traffic)
    traffic = {"original": case.traffic, "apart": two_humps(case, together=False)}
    traffic["together"] = two_humps(case, together=True)
    for assumed, law in traffic.items():
        figures[f"{assumed}: robust"] = plan.outside(policies["least"], law)
        other = Plan(case, best(case, cheapest, "stochastic-window", law, tours))
        stochastic, robust = other.stochastic(law), other.robust()
        for true in traffic:
            figures[f"{true}: {assumed}"] = other.outside(stochastic, traffic[true])
            figures[f"{true}: {assumed} routes"] = other.outside(robust, traffic[true])
    return figures


def route_rows(means: dict[str, pd.Series]) -> Iterator[list[object]]:
    for family, mean in means.items():
        indices = [f"{mean[key]:.1f}" for key in ("first index", "least index")]
        minutes = [f"{mean[key]:.2f}" for key in ("first", "least", "original: original")]
        yield [family, *indices, *minutes, PUBLISHED_ROUTES[family]]


def policy_rows(means: dict[str, pd.Series]) -> Iterator[list[object]]:
    for (family, steady), published in PUBLISHED_POLICIES.items():
        keys, mean = ["steady " * steady + name for name in ("least", *AHEAD)], means[family]
        cells = [f"{mean[f'{key} index']:.1f} / {mean[key]:.2f}" for key in keys]
        yield [family + ", half steady" * steady, *cells, published]


def law_rows(means: dict[str, pd.Series]) -> Iterator[list[object]]:
    for humps, (family, original) in product(("apart", "together"), PUBLISHED_LAWS):
        true, assumed = ("original", humps) if original else (humps, "original")
        keys = ("robust", assumed, f"{assumed} routes")
        robust, stochastic, routes = (means[family][f"{true}: {key}"] for key in keys)
        cells = [f"{each:.2f}" for each in (robust, stochastic, routes)]
        lead = f"{1 - robust / stochastic:.0%}"
        yield [family, true, assumed, *cells, lead, PUBLISHED_LAWS[family, original]]


def family_means(args: argparse.Namespace, family: str) -> pd.Series:
    sizes, layouts = ((10,), ("R1",)) if args.quick else (args.customers, MAPS)
    cases = product([args.data], layouts, FAMILIES[family], sizes, [args.seed])
    return pd.DataFrame(each_case(measured, cases, args)).mean()


def main() -> None:
    flags = parser_in_parts(__doc__)
    flags.add_argument("--customers", type=int, nargs="+", default=[10, 15, 20, 25])
    args = flags.parse_args()
    means = {family: family_means(args, family) for family in FAMILIES}
    header = ["Legs", "Index: routing first", "robust", "Outside: routing first", "robust"]
    print_table([*header, "stochastic", "Published"], route_rows(means), args.seed)
    header = ["Legs", "Index / outside: least index", *AHEAD, "Published"]
    print_table(header, policy_rows(means), args.seed)
    header = ["Legs", "True law", "Assumed", "Outside: robust", "stochastic"]
    header += ["its routes, robust windows", "Robust leads by", "Published"]
    print_table(header, law_rows(means), args.seed)


if __name__ == "__main__":
    main()
