"""The speed of promises and updates, and static windows against updated ones.

Legs have a mean of 10 minutes and a deviation of 2.5, as in Bekker et al. Times are medians of
wall time, for the solver alone: no file is read or written.
"""

import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.common import parser, print_table
from planner import LiveWindows, promise_windows
from planner.model.promise import ArrivalLaw, Policy, PromisedTrip, Promises
from planner.model.trip import Law, Legs, Trip
from planner.solvers.promise.design import promise_trip
from planner.solvers.promise.forecast import forecast
from planner.solvers.promise.sampling import sample_days
from planner.solvers.promise.simulation import simulate

POLICY = Policy("optimal", width_power=1.5, round=0)
# The normal figure is the closed form. The other two are the paper's, from its table 1.
COST_OF_100 = {"normal": 627.634, "weibull": 627.7793, "lognormal": 627.2115}


def trip_of(stops: int, law: Law = "normal") -> Trip:
    ones = np.ones(stops)
    return Trip.of_legs(Legs(law, 10 * ones, 2.5 * ones, 4 * ones, 16 * ones))


def promise(trip: Trip, arrivals: ArrivalLaw, policy: Policy = POLICY) -> Promises:
    return promise_trip(trip, forecast(trip, arrivals, np.random.default_rng(0)), policy)


def seconds(job: Callable[..., object], *arguments: object, **options: object) -> float:
    start = time.perf_counter()
    job(*arguments, **options)
    return time.perf_counter() - start


def speed(repeats: int, seed: int) -> Iterator[tuple[str, str, str, str]]:
    for law, cost in COST_OF_100.items():
        trip = trip_of(100, law)
        error = promise(trip, "convolution").cost.sum() / cost - 1
        took = statistics.median(seconds(promise, trip, "convolution") for _ in range(repeats))
        yield f"100 {law} legs by convolution", f"{took:.3f} s", "0.2 s", f"cost {error:+.4%}"
    for policy in (POLICY, Policy()):
        trip = trip_of(10_000)
        took = statistics.median(seconds(promise, trip, "normal", policy) for _ in range(repeats))
        yield f"10,000 stops, normal law, {policy.method}", f"{took:.3f} s", "0.1 s", ""
    yield update_speed("optimal", seed, method="optimal", width_power=1.1, round=0)
    yield update_speed("coverage, trip factor", seed, trip_spread=0.1)


def update_speed(name: str, seed: int, **options: object) -> tuple[str, str, str, str]:
    """One call each minute of a whole day, each with all the stops done so far."""
    done = sample_days(trip_of(100), 100, np.random.default_rng(seed)).done[:, 0]
    with tempfile.TemporaryDirectory() as folder:
        routes = Path(folder, "routes.csv")
        rows = "".join(f"1,{stop},10,2.5\n" for stop in range(100))
        routes.write_text("vehicle,order_id,leg_mean,leg_sd\n" + rows)
        run = promise_windows(routes, depart=0, out=Path(folder, "run"), **options)
        live = LiveWindows(run.folder)
    reports = [("1", str(stop), left) for stop, left in enumerate(done.tolist())]
    times = [
        1000 * seconds(live.update, reports[: (done <= now).sum()], now=now)
        for now in range(1, int(done[-1]))
    ]
    slowest = f"99th percentile {np.quantile(times, 0.99):.2f} ms"
    return f"An update of 100 stops, {name}", f"{statistics.median(times):.2f} ms", "2 ms", slowest


def updates(days: int, seed: int) -> Iterator[tuple[str, ...]]:
    policy, trip = replace(POLICY, width_power=1.1), trip_of(25)
    promised = PromisedTrip(trip, promise(trip, "normal", policy).windows)
    sampled = sample_days(trip, days, np.random.default_rng(seed))
    result = simulate(promised, policy, sampled, notice=30)
    notice = ", ".join(f"{minutes:.1f}" for minutes in result.notice[4::5])
    for name, outcome, told in (("Static", result.static, ""), ("Updated", result.updated, notice)):
        cost, width, on_time = outcome.cost.sum(), outcome.width.mean(), outcome.on_time.mean()
        yield name, f"{cost:.1f}", f"{width:.1f}", f"{on_time:.1%}", told


def main() -> None:
    flags = parser(__doc__).parse_args()
    repeats, days = (1, 200) if flags.quick else (9, 10_000)
    print_table(("Job", "Time", "Target", "Also"), speed(repeats, flags.seed), flags.seed)
    what = f"25 stops, {days:,} days, 30 minutes' notice"
    header = (what, "Cost", "Mean width, min", "On time", "Notice at stops 5, 10, …, 25")
    print_table(header, updates(days, flags.seed), flags.seed)


if __name__ == "__main__":
    main()
