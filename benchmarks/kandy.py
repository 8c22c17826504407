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
from planner.files.trips.live_state import read_live
from planner.promise.sampling import Days
from planner.promise.simulation import simulate

SPLIT = "2022-01-15"
STOPS = 15
DEPART = 480
NOTICE = 15


def route_of(trip: pd.DataFrame) -> pd.DataFrame:
    lat, lon = ([trip[f"from_{axis}"].iloc[0], *trip[f"to_{axis}"]] for axis in ("lat", "lon"))
    names = ["", *range(1, len(trip) + 1)]
    return pd.DataFrame({"vehicle": "bus", "order_id": names, "lat": lat, "lon": lon})


def clock_times(trips: pd.DataFrame) -> Days:
    """When each stop was reached and left, had every trip set out at `DEPART`."""
    seconds = pd.to_timedelta(trips["depart"]).dt.total_seconds()
    departs = seconds.to_numpy().reshape(-1, STOPS).T / 60
    departs = departs - departs[0] + DEPART
    arrivals = departs + trips["minutes"].to_numpy().reshape(-1, STOPS).T
    return Days(arrivals, np.vstack([departs[1:], arrivals[-1]]))


def without_trips(legs: pd.DataFrame) -> pd.DataFrame:
    """The same legs and times at stops, with nothing to show which belong together."""
    depart = pd.to_timedelta(legs["depart"]).dt.total_seconds() / 60
    after = legs.assign(depart=depart).groupby("trip").shift(-1)
    service = (after["depart"] - depart - legs["minutes"]).clip(lower=0)
    joined = after["from_lat"] == legs["to_lat"]
    return legs.drop(columns=["trip", "date"]).assign(service=service.where(joined))


def measure(
    legs: pd.DataFrame, folder: Path, seed: int
) -> Iterator[tuple[str, int, float, float, float]]:
    """For each kind of window: trips, share held, share held at the last stop, and mean width."""
    earlier, later = legs[legs["date"] < SPLIT], legs[legs["date"] >= SPLIT]
    whole = later[later.groupby("trip")["minutes"].transform("size") == STOPS]
    days = clock_times(whole)
    arrivals = days.start
    route_of(whole[:STOPS]).to_csv(folder / "route.csv", index=False)

    for name, table, options in (
        ("Fitted", earlier, {"round": 0}),
        ("Fitted, rounded to 5 minutes", earlier, {"round": 5}),
        ("Time at stops taken as fixed", earlier, {"round": 0, "service_spread": 0}),
        ("Legs taken as independent", without_trips(earlier), {"round": 0}),
    ):
        model = folder / f"model-{len(table.columns)}"
        if not model.exists():
            table.to_csv(folder / "legs.csv", index=False)
            fit_travel(folder / "legs.csv", out=model, seed=seed)
        run = promise_windows(
            folder / "route.csv",
            travel_model=model,
            depart=DEPART,
            out=folder / name,
            seed=seed,
            **options,
        )
        promises = pd.read_csv(run.folder / "promises.csv")
        start, end = (promises[[side]].to_numpy() for side in ("start_min", "end_min"))
        held = (start <= arrivals) & (arrivals <= end)
        yield name, held.shape[1], held.mean(), held[-1].mean(), (end - start).mean()

    policy, (promised,) = read_live(folder / "Fitted")
    updated = simulate(promised, policy, days, NOTICE).updated
    name = f"Fitted, updated at {NOTICE} minutes' notice"
    yield (
        name,
        arrivals.shape[1],
        updated.on_time.mean(),
        updated.on_time[-1],
        np.mean(updated.width),
    )


def main() -> None:
    flags = parser(__doc__).parse_args()
    legs = pd.read_csv(flags.data / "kandy" / "legs.csv")
    if flags.quick:
        legs = legs[legs["trip"] % 10 == 0]
    with tempfile.TemporaryDirectory() as folder:
        rows = [
            (name, trips, f"{held:.1%}", f"{last:.1%}", f"{width:.1f}")
            for name, trips, held, last, width in measure(legs, Path(folder), flags.seed)
        ]
    header = ("90% windows", "Later trips", "Arrivals held", "At the last stop", "Mean width, min")
    print_table(header, rows, flags.seed)


if __name__ == "__main__":
    main()
