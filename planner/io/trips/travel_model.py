"""travel.json holds a fitted travel model."""

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from planner.io.runs.disk import plain
from planner.io.runs.stored import Unwritten, numbers, stored, stored_by_hour
from planner.solvers.travel.fitted import TravelModel, cell_size, cells
from planner.solvers.travel.mixture import Mixture
from planner.solvers.travel.service import ServiceModel

NAME = "travel.json"
KIND = "travel model"
FORMAT = 1
_LINE = ("weight", "intercept", "slope", "sd")
_SERVICE = ("mean", "sd", "spread")


def travel_model_json(model: TravelModel, held_out: Mapping[str, Any] | None = None) -> str:
    size = cell_size(model.geographic)
    content = {
        "format": FORMAT,
        "kind": KIND,
        "coordinates": "lat, lon" if model.geographic else "x, y",
        "held_out": held_out,
        "longest": model.longest,
        "mixture": {name: getattr(model.mixture, name) for name in _LINE},
        "factor": model.factor.round(5),
        "legs": [
            {
                "from": np.round(np.multiply(key[:2], size), 4),
                "to": np.round(np.multiply(key[2:], size), 4),
                "minutes": minutes.round(3),
            }
            for key, minutes in model.history.items()
        ],
    }
    if model.any_hour_factor is not None:
        content |= {
            "by_hour": model.by_hour.steps,
            "any_hour_factor": model.any_hour_factor.round(5),
        }
    if service := model.service:
        content["service"] = {
            **{name: round(getattr(service, name), 4) for name in _SERVICE},
            "places": [
                {
                    "at": np.round(np.multiply(key, size), 4),
                    "mean": round(mean, 4),
                    "sd": round(sd, 4),
                }
                for key, (mean, sd) in service.places.items()
            ],
        }
    lines = (f"{json.dumps(key)}: {json.dumps(plain(value))}" for key, value in content.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


def travel_model_path(path: str | os.PathLike[str] | Unwritten) -> Path | Unwritten:
    """The folder that `fit` wrote stands for the file in it."""
    if isinstance(path, Unwritten):
        return path
    return Path(path, NAME) if Path(path).is_dir() else Path(path)


def read_travel_model(path: str | os.PathLike[str] | Unwritten) -> TravelModel:
    cure = "Give the travel.json that `planner fit` writes."
    with stored(travel_model_path(path), KIND, FORMAT, cure) as content:
        geographic = {"lat, lon": True, "x, y": False}[content["coordinates"]]
        lines = len(content["mixture"]["weight"])
        mixture = Mixture(*(numbers(content["mixture"], name, lines) for name in _LINE))
        if abs(mixture.weight.sum() - 1) > 1e-3 or not mixture.sd.all():
            raise ValueError("the mixture's weights must sum to 1, and each sd be above 0")
        factor = numbers(content, "factor")
        if abs(factor.mean() - 1) > 1e-3:
            raise ValueError("'factor' must have a mean of 1")
        history = {}
        for leg in content["legs"]:
            ends = np.array([leg["from"], leg["to"]], dtype=float).reshape(4)
            if not np.isfinite(ends).all():
                raise ValueError("a leg's 'from' and 'to' must be numbers")
            history[tuple(cells(ends, geographic).tolist())] = numbers(leg, "minutes")
        service = _service(content["service"], geographic) if "service" in content else None
        longest, by_hour = float(content["longest"]), stored_by_hour(content)
        any_hour = numbers(content, "any_hour_factor") if by_hour else None
        return TravelModel(
            geographic, mixture, history, factor, longest, service, by_hour, any_hour
        )


def _service(record: dict[str, Any], geographic: bool) -> ServiceModel:
    places = {}
    for place in record["places"]:
        point = np.array(place["at"], dtype=float).reshape(2)
        if not np.isfinite(point).all():
            raise ValueError("a place's 'at' must be numbers")
        key = tuple(cells(point, geographic).tolist())
        places[key] = _amount(place, "mean"), _amount(place, "sd")
    mean, sd, spread = (_amount(record, name) for name in _SERVICE)
    return ServiceModel(mean, sd, spread, places)


def _amount(record: dict[str, Any], key: str) -> float:
    return float(numbers({key: [record[key]]}, key, 1)[0])
