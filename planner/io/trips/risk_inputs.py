"""`route --risk` reads sampled driving times, and settings for single customers."""

import math
from pathlib import Path

import numpy as np

from planner.io.tables import (
    Column,
    Reading,
    Source,
    read_table,
)
from planner.model.arrays import Floats
from planner.model.errors import InputError
from planner.model.workday import Workday


def read_samples(path: Path, places: int) -> Floats:
    """Open driving times shaped samples × places × places. They stay on disk until needed."""
    try:
        samples = np.lib.format.open_memmap(path, mode="r")
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check the path.") from error
    except (ValueError, EOFError, SyntaxError) as error:
        raise InputError(
            f"{path} is not a whole .npy file of numbers. Write one array with numpy.save."
        ) from error
    if samples.dtype.kind not in "fiu":
        raise InputError(f"{path} holds {samples.dtype} values. Save driving times as numbers.")
    if samples.ndim != 3 or samples.shape[1:] != (places, places) or not len(samples):
        raise InputError(
            f"{path} has shape {samples.shape}, but needs (samples, {places}, {places}): "
            f"the depot, then the stops in the order of their file, then any further depots."
        )
    step = max(1, 1_000_000 // places**2)
    for first in range(0, len(samples), step):
        block = samples[first : first + step]
        if not (block.min() >= 0 and block.max() < math.inf):
            sample, tail, head = np.argwhere(~(np.isfinite(block) & (block >= 0)))[0]
            value = block[sample, tail, head]
            what = "NaN" if np.isnan(value) else "negative" if value < 0 else "infinite"
            raise InputError(
                f"{path}: the time at [{first + sample}, {tail}, {head}] is {what}. "
                "Every driving time must be a finite number, 0 or more."
            )
    return np.asarray(samples)


def read_per_customer(
    path: Source, day: Workday, orders: Reading | None = None
) -> dict[str, Floats]:
    """Read the `service_level` and `window_width` of each place, NaN where the file gives none.

    With `orders`, the file is the orders file, read that way: it may hold other days, and a
    `width` in it may be that of the goods.
    """
    columns = [
        Column("order_id", required=orders is None),
        Column("service_level", "number", required=False, least=0),
        Column("window_width", "duration", False, aliases=() if orders else ("width",), least=0),
    ]
    table = read_table(path, columns, reading=orders or Reading(), empty=True)
    given = {c.name: table.get(c.name, math.nan) for c in columns[1:] if c.name in table}
    if not given and orders is None:
        raise InputError(f"{path} has no service_level or window_width column. Add one of them.")
    if not given:
        return {}
    places: dict[str, list[int]] = {name: [] for name in day.refused}
    names = set(day.order_ids[1:])
    for place, name in enumerate(day.order_ids[1:], start=1):
        first, _, repeat = name.rpartition("#")  # A repeated id is told apart as ID#2.
        places.setdefault(first if repeat.isdigit() and first in names else name, []).append(place)
    values = {name: np.full(len(day.order_ids), math.nan) for name in given}
    for row, name in enumerate(table.get("order_id", "")):
        name = name or f"row-{table.rows[row]}"
        if name not in places and orders is None:
            raise table.error(row, f"there is no order {name}. Use the ids of the routed file.")
        for column, cells in given.items():
            if column == "service_level" and cells[row] >= 1:
                raise table.error(row, "service_level must be below 1, such as 0.1 or 0.5.")
            for place in () if math.isnan(cells[row]) else places.get(name, ()):
                if values[column][place] != cells[row] and not math.isnan(values[column][place]):
                    raise table.error(row, f"order {name} has two values of {column}. Keep one.")
                values[column][place] = cells[row]
    return values
