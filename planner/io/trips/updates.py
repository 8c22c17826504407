"""`update` reads progress, writes updates, and keeps a log of them."""

import datetime as dt
import itertools
import logging
import math
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from planner.io.runs.disk import write_whole, writing
from planner.io.tables import (
    Column,
    Source,
    Table,
    csv_text,
    read_table,
)
from planner.io.tables.frame import cell_text
from planner.io.tables.numbers import parse_number
from planner.io.tables.times import LEADING_ZERO, parse_time
from planner.io.trips.promises import window_columns
from planner.model.errors import InputError
from planner.model.promise import Update, Windows

NAME = "updates.csv"
_PROGRESS = (
    Column("vehicle"),
    Column("order_id", blank=True),
    Column("done", "time", blank=True, least=0, aliases=("done at", "left", "departed")),
)


def minutes_of(time: float | str, name: str) -> float:
    """Parse a time of day given as 08:30 or 0830, or as minutes after midnight."""
    if isinstance(time, dt.time | dt.datetime | dt.timedelta):
        time = cell_text(time)
    if isinstance(time, str) and re.fullmatch(LEADING_ZERO, time):
        time = f"{time[:2]}:{time[2:]}"
    minutes = time if not isinstance(time, str) else parse_number(time)
    if isinstance(time, str) and (math.isnan(minutes) or ":" in time):
        minutes = parse_time(time)
    if not 0 <= minutes <= 1e6:
        raise InputError(f"{name} is {time!r}. Give a time of day, such as 08:30.")
    return float(minutes)


def read_progress(path: Source) -> Table:
    return read_table(path, _PROGRESS, empty=True)


def updates_csv(updates: Sequence[Update]) -> str:
    start, end = np.array([(update.start, update.end) for update in updates]).reshape(-1, 2).T
    return csv_text(
        {
            "vehicle": [update.vehicle for update in updates],
            "order_id": [update.order_id for update in updates],
            **window_columns(Windows(start, end)),
            "on_time": [round(update.on_time, 6) for update in updates],
            "changed": ["yes" if update.changed else "no" for update in updates],
            "sent_min": [round(update.sent, 6) for update in updates],
        }
    )


def read_log(folder: Path) -> set[tuple[str, str]]:
    """Read the vehicle and order of everyone who has been told."""
    if not (folder / NAME).exists():
        return set()
    table = read_table(folder / NAME, (Column("vehicle"), Column("order_id")), empty=True)
    return set(zip(table["vehicle"], table["order_id"], strict=True))


def add_to_log(folder: Path, updates: Sequence[Update]) -> None:
    """Call this with the folder locked. The log is replaced whole, so it is never torn."""
    path, text = folder / NAME, updates_csv(updates).encode()
    if not path.exists():
        write_whole(path, text)
    elif updates:
        write_whole(path, path.read_bytes().rstrip(b"\r\n") + text[text.index(b"\n") :])


def set_log_aside(folder: Path) -> None:
    """New promises in an old folder start with nobody told. The old log is kept beside them."""
    log = folder / NAME
    if log.exists():
        names = (log.with_stem(f"updates-{number}") for number in itertools.count(1))
        kept = next(name for name in names if not name.exists())
        with writing(kept):
            log.rename(kept)
        logging.getLogger("planner").info(f"The log of the earlier promises is now {kept}.")
