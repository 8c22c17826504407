"""Read the planner's own JSON files, which say what they are and in which format."""

import hashlib
import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from planner.io.tables.decoding import read_text
from planner.model.arrays import Floats
from planner.model.by_hour import ByHour
from planner.model.errors import InputError


@dataclass(frozen=True)
class Unwritten:
    """A run that was not written keeps each file as text in memory."""

    name: str
    text: str

    def __str__(self) -> str:
        return f"{self.name} (not written)"

    @property
    def sha256(self) -> str:
        return hashlib.sha256(self.text.encode()).hexdigest()


@contextmanager
def stored(path: Path | Unwritten, kind: str, version: int, cure: str) -> Iterator[dict[str, Any]]:
    """Yield the file's content. A missing key or odd value in the block is reported as damage."""
    text = path.text if isinstance(path, Unwritten) else read_text(path)
    try:
        content = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not a {kind} file, or is damaged. {cure}") from error
    if not isinstance(content, dict) or content.get("kind") != kind:
        raise InputError(f"{path} is not a {kind} file. {cure}")
    if content.get("format") != version:
        raise InputError(
            f"{path} has format {content.get('format')}, and this version reads format {version}. "
            "Upgrade slot-planner."
        )
    try:
        yield content
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError) as error:
        fault = f"{error} is missing" if isinstance(error, KeyError) else str(error)
        raise InputError(f"{path} is damaged ({fault}). {cure}") from error


def numbers(
    record: dict[str, Any], key: str, count: int | None = None, null: float | None = None
) -> Floats:
    """Read a list of finite numbers of at least 0. `null`, if given, stands in for each null."""
    values = np.array(record[key], dtype=float)
    if values.ndim != 1 or not len(values) or len(values) != (count or len(values)):
        raise ValueError(f"'{key}' has the wrong length")
    given = values if null is None else values[~np.isnan(values)]
    if not (np.isfinite(given) & (given >= 0)).all():
        raise ValueError(f"'{key}' must hold numbers of 0 or more")
    return values if null is None else np.where(np.isnan(values), null, values)


def stored_by_hour(record: dict[str, Any]) -> ByHour:
    steps = np.array(record.get("by_hour", ()), dtype=float).reshape(-1, 2)
    times, factors = steps.T
    if not (
        (np.diff(times) > 0).all()
        and (steps >= 0).all()
        and np.isfinite(steps).all()
        and factors.all()
    ):
        raise ValueError("'by_hour' must pair rising times with factors above 0")
    return ByHour(tuple(map(tuple, steps.tolist())))
