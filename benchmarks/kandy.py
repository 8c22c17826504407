"""Coverage of 90% windows on real bus trips in Kandy, fitted before 2022-01-15 and tried after.

An arrival is by the clock, as a passenger sees it: the leg's departure plus its minutes, counted
from the start of the trip, so with all the time at earlier stops. Only trips that recorded all
15 legs are scored. The windows come from the public functions, as a user would get them.
"""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.common import parser, print_table
from planner import fit_travel, promise_windows
from planner.io.trips.live_state import read_live
from planner.solvers.promise.sampling import Days
from planner.solvers.promise.simulation import simulate

SPLIT = "2022-01-15"
STOPS = 15
DEPART = 480
STEP = 30
"""Trips that set out within so many minutes share their windows."""
NOTICE = 15


def route_of(trip: pd.DataFrame) -> pd.DataFrame:
    lat, lon = ([trip[f"from_{axis}"].iloc[0], *trip[f"to_{axis}"]] for axis in ("lat", "lon"))
    names = ["", *range(1, len(trip) + 1)]
    return pd.DataFrame({"vehicle": "bus", "order_id": names, "lat": lat, "lon": lon})


def clock_times(trips: pd.DataFrame, depart: float = DEPART) -> Days:
    """When each stop was reached and left, had every trip set out at `depart`."""
    seconds = pd.to_timedelta(trips["depart"]).dt.total_seconds()
    departs = seconds.to_numpy().reshape(-1, STOPS).T / 60
    departs = departs - departs[0] + depart
    arrivals = departs + trips["minutes"].to_numpy().reshape(-1, STOPS).T
    return Days(arrivals, np.vstack([departs[1:], arrivals[-1]]))


def by_departure(legs: pd.DataFrame) -> pd.api.typing.DataFrameGroupBy:
    left = pd.to_timedelta(legs.groupby("trip")["depart"].transform("first")).dt.total_seconds()
    return legs.groupby(STEP * (left / 60 / STEP).round())


def without_trips(legs: pd.DataFrame) -> pd.DataFrame:
    """The same legs and times at stops, with nothing to show which belong together."""
    depart = pd.to_timedelta(legs["depart"]).dt.total_seconds() / 60
    after = legs.assign(depart=depart).groupby("trip").shift(-1)
    service = (after["depart"] - depart - legs["minutes"]).clip(lower=0)
    joined = after["from_lat"] == legs["to_lat"]
    return legs.drop(columns=["trip", "date", "depart"]).assign(service=service.where(joined))


def measure(
    legs: pd.DataFrame, folder: Path, seed: int
) -> Iterator[tuple[str, int, float, float, float]]:
    """For each kind of window: trips, share held, share held at the last stop, and mean width."""
    earlier, later = legs[legs["date"] < SPLIT], legs[legs["date"] >= SPLIT]
    whole = later[later.groupby("trip")["minutes"].transform("size") == STOPS]
    groups = by_departure(whole)
    route, model = route_of(whole[:STOPS]), fit_travel(earlier, seed=seed, write=False)
    alone = fit_travel(without_trips(earlier), seed=seed, write=False)
    for name, fitted, options in (
        ("Fitted", model, {"round": 0}),
        ("Fitted, rounded to 5 minutes", model, {"round": 5}),
        ("Time at stops taken as fixed", model, {"round": 0, "service_spread": 0}),
        ("Legs taken as independent, at any hour", alone, {"round": 0}),
        (f"Fitted, updated at {NOTICE} minutes' notice", model, {"round": 0}),
    ):
        outcomes, counts = [], groups.size() // STOPS
        for depart, trips in groups:
            out = folder / f"{name} {depart}"
            promise_windows(
                route, travel_model=fitted, depart=depart, out=out, seed=seed, **options
            )
            policy, (promised,) = read_live(out)
            both = simulate(promised, policy, clock_times(trips, depart), NOTICE)
            outcomes.append((both.updated if "updated" in name else both.static)[:2])
        held, width = np.average(outcomes, axis=0, weights=counts)
        yield name, counts.sum(), held.mean(), held[-1], width.mean()


def fortnights(legs: pd.DataFrame, seed: int) -> tuple[str, int, float, float, float]:
    """Refit every two weeks from the fifth on, and try each model on the next two."""
    days, outcomes, counts = pd.to_datetime(legs["date"]), [], []
    for first in pd.date_range(days.min() + pd.Timedelta(weeks=4), days.max(), freq="14D"):
        model = fit_travel(legs[days < first], seed=seed, write=False)
        later = legs[days.between(first, first + pd.Timedelta(days=13))]
        whole = later[later.groupby("trip")["minutes"].transform("size") == STOPS]
        for depart, trips in by_departure(whole):
            options = {"travel_model": model, "depart": depart, "round": 0, "write": False}
            told = promise_windows(route_of(trips[:STOPS]), seed=seed, **options).promises
            start, end = (told[name].to_numpy()[:, None] for name in ("start_min", "end_min"))
            arrivals = clock_times(trips, depart).start
            outcomes.append(
                [((start <= arrivals) & (arrivals <= end)).mean(axis=1), (end - start)[:, 0]]
            )
            counts.append(len(trips) // STOPS)
    held, width = np.average(outcomes, axis=0, weights=counts)
    return "Refitted each fortnight", sum(counts), held.mean(), held[-1], width.mean()


def main() -> None:
    flags = parser(__doc__).parse_args()
    legs = pd.read_csv(flags.data / "kandy" / "legs.csv")
    if flags.quick:
        legs = legs[legs["trip"] % 10 == 0]
    with tempfile.TemporaryDirectory() as folder:
        rows = [
            (name, trips, f"{held:.1%}", f"{last:.1%}", f"{width:.1f}")
            for name, trips, held, last, width in (
                *measure(legs, Path(folder), flags.seed),
                fortnights(legs, flags.seed),
            )
        ]
    header = ("90% windows", "Later trips", "Arrivals held", "At the last stop", "Mean width, min")
    print_table(header, rows, flags.seed)


if __name__ == "__main__":
    main()
