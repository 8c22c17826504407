"""live.json holds all that `update` needs of a promise run, so that the inputs may be gone."""

import json
import math
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from planner.io.runs.disk import plain
from planner.io.runs.stored import Unwritten, numbers, stored, stored_by_hour
from planner.model.arrays import Floats
from planner.model.errors import InputError
from planner.model.promise import Policy, PromisedTrip, Windows
from planner.model.trip import Legs, Trip

NAME = "live.json"
KIND = "promised routes"
FORMAT = 1


def live_json(policy: Policy, promised: Sequence[PromisedTrip]) -> str:
    content = {
        "format": FORMAT,
        "kind": KIND,
        "policy": asdict(policy),
        "factor": promised[0].trip.legs.factor.round(6) if promised else [1.0],
        "trips": [
            {
                "vehicle": trip.vehicle,
                "depart": trip.depart,
                "order_id": trip.order_ids,
                "leg_mean": trip.legs.mean,
                "leg_sd": trip.legs.sd,
                "service": trip.service,
                "service_sd": trip.service_sd,
                "earliest": trip.earliest,
                "latest": trip.latest,
                "width": trip.width,
                "start": windows.start,
                "end": windows.end,
                **({"by_hour": trip.by_hour.steps} if trip.by_hour else {}),
            }
            for trip, windows in promised
        ],
    }
    return json.dumps(plain(content)) + "\n"


def read_live(run: Path | Unwritten) -> tuple[Policy, list[PromisedTrip]]:
    """Updates use only a leg's mean and deviation, so legs come back as normal."""
    file = run / NAME if isinstance(run, Path) else run
    if isinstance(file, Path) and not file.is_file():
        raise InputError(f"{run} has no {NAME}. Name the folder of a run that made promises.")
    with stored(file, KIND, FORMAT, "Make the promises again.") as content:
        policy, factor = Policy(**content["policy"]), numbers(content, "factor")
        promised = [_trip(record, factor) for record in content["trips"]]
        chooses_width = policy.method in ("coverage", "optimal")
        if not chooses_width and any(np.isnan(trip.width).any() for trip, _ in promised):
            raise ValueError("'width' has gaps")
        return policy, promised


def _trip(record: dict[str, Any], factor: Floats) -> PromisedTrip:
    names = tuple(map(str, record["order_id"]))

    def column(key: str, null: float | None = None) -> Floats:
        return numbers(record, key, len(names), null)

    depart = float(record["depart"])
    if not (names and names[-1] and math.isfinite(depart)):
        raise ValueError("a trip needs a departure and a stop")
    mean = column("leg_mean")
    trip = Trip(
        str(record["vehicle"]),
        names,
        depart,
        Legs("normal", mean, column("leg_sd"), mean, mean, factor=factor),
        column("service"),
        column("service_sd"),
        column("earliest", -math.inf),
        column("latest", math.inf),
        column("width", math.nan),
        stored_by_hour(record),
    )
    return PromisedTrip(trip, Windows(column("start"), column("end")))
