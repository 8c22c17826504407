"""Read the rows of one day's orders, with an id for each and the day that they are for."""

import datetime as dt
import logging
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa

from planner.io.config.parts import OrderSettings
from planner.io.orders.columns import OWN
from planner.io.orders.needs import merged_windows, needs_of
from planner.io.orders.night import in_night
from planner.io.orders.order_table import order_table
from planner.io.orders.places import read_points
from planner.io.orders.windows import END_OF_SLOT, dated_by_windows
from planner.io.tables import Source, Table
from planner.io.tables.cells import no_value
from planner.io.tables.dates import DateOrderError, date_fault, parse_dates
from planner.io.tables.local_time import local_dates
from planner.model.arrays import Bools, Floats, Records
from planner.model.clock import crosses_midnight, hhmm
from planner.model.errors import InputError
from planner.model.limits import MAX_DAY_ORDERS, check_limit
from planner.model.listing import some
from planner.model.routes import Needs
from planner.solvers.demand.strays import point_faults

log = logging.getLogger("planner")

_CONTENT = [
    *("north", "east", "size", "service", "earliest", "latest"),
    *("zone", "given_id", "service_sd", "file", "row"),
]


class DayRows(NamedTuple):
    """The rows are sorted by content, so that the file's order plays no part."""

    rows: pd.DataFrame
    date: dt.date | None
    needs: Needs
    """An order's `entry` indexes these and its own columns. Penalties are still in money."""
    own: dict[str, Records]
    """The columns that pass through to the drivers go by their headers."""


def read_day_rows(
    path: Source,
    settings: OrderSettings,
    date: dt.date | None,
    *,
    needs_zone: bool,
    complete: Callable[[Table], Table] = lambda table: table,
) -> DayRows:
    """`complete` may fill in places and zones, once there is one row for each order."""
    reading = replace(settings.demand.reading, borrowed=True)
    table = complete(order_table(path, reading, history=False, needs_zone=needs_zone))
    chosen, date = _choose_date(table, settings, date)
    cure = "Give one day's orders, or pick a day with --date."
    check_limit(path, "orders", int(chosen.sum()), MAX_DAY_ORDERS, cure)
    _check_windows(table, chosen, settings.opens)
    depot, demand = settings.home, settings.demand
    points = read_points(table, depot.geographic)[0][chosen]
    earliest, latest, gaps = merged_windows(table, settings.opens, settings.closes)
    rows = pd.DataFrame(
        {
            "row": table.rows,
            "file": table.file_number,
            "row_name": [table.row_name(at) if chosen[at] else "" for at in range(len(table))],
            "given_id": table.get("order_id", ""),
            "zone": table.get("zone", ""),
            "size": table.get("size", demand.size_amount.mean),
            "service": table.get("service", demand.service_amount.mean),
            "service_sd": _service_sd(table, chosen, settings),
            "earliest": earliest,
            "latest": latest,
            "entry": np.arange(len(table)),
            "start_only": table.get("latest", np.nan) == END_OF_SLOT,
        }
    )[chosen].assign(
        north=points[:, 0],
        east=points[:, 1],
        fault=point_faults(points, depot.geographic, depot.point, path, demand.radius),
        file_index=np.arange(1, len(points) + 1),
    )
    if demand.service is None and "service" not in table and len(rows):
        log.warning(
            f"No service times: each stop takes 0 minutes. Set demand.service in {settings.path}."
        )
    if (
        demand.size is None
        and "size" in table
        and (blank := chosen & np.isnan(table["size"])).any()
    ):
        log.warning(
            f"{table.path.name}: {table.headers['size']!r} is empty, and counts as "
            f"{demand.size_amount.mean:g}: row {some(np.flatnonzero(blank), text=table.row_name)}. "
            f"Fill it in, or set demand.size in {settings.path}."
        )
    rows = rows.sort_values(_CONTENT, ignore_index=True)
    needs = needs_of(table)
    needs = replace(needs, gaps=gaps, ready=in_night(needs.ready, settings.closes))
    own = {table.headers[name]: table[name] for name in table.values if name.startswith(OWN)}
    return DayRows(rows.assign(order_id=_unique_ids(table, rows)), date, needs, own)


def _service_sd(table: Table, chosen: Bools, settings: OrderSettings) -> Floats:
    """Take an order's own deviation, or else the config's, in proportion to its service time."""
    usual = settings.demand.service_amount
    service, own = table.get("service", usual.mean), table.get("service_sd", np.nan)
    for index in np.flatnonzero(chosen & (service == 0) & (own > 0))[:1]:
        raise table.error(
            index,
            f"{table.headers['service_sd']} is {own[index]:g}, but the stop takes no time. "
            f"Give the order a service time, or set demand.service in {settings.path}.",
        )
    blank = chosen & (service > 0) & np.isnan(own)
    if "service_sd" in table and blank.any() and not usual.sd:
        log.warning(
            f"{table.path.name}: service is taken never to vary where service_sd is empty: row "
            f"{some(np.flatnonzero(blank), text=table.row_name)}. "
            f"Fill it in, or set demand.service.sd in {settings.path}."
        )
    scale = service / usual.mean if usual.mean else service > 0
    return np.where(np.isnan(own), usual.sd * scale, own)


def _choose_date(
    table: Table, settings: OrderSettings, date: dt.date | None
) -> tuple[Bools, dt.date | None]:
    """Dates may be those of ordering, so several are an error only if they are the windows'."""
    text, sure = pa.array(table.get("date", ""), pa.string()), True
    try:
        stamps = parse_dates(text, settings.demand.date_order)
    except DateOrderError as doubt:
        if date:
            cure = "Set demand.date_order to dmy (day first) or mdy (month first)."
            raise InputError(f"{table.path}: {doubt}. {cure}") from None
        stamps, sure = parse_dates(text, "dmy"), False
    days = local_dates(stamps, text, settings.time_zone).astype("datetime64[D]")
    found = np.unique(days[~np.isnat(days)])
    for index in np.flatnonzero(np.isnat(days) & ~no_value(text))[:1]:
        fault = table.error(index, date_fault(table.headers["date"], table["date"][index]))
        if not date:
            log.warning(f"{fault} The order is routed all the same.")
        elif not len(found):
            raise fault
    if date:
        chosen = days == np.datetime64(date)
        if not len(found) or not found[0] <= np.datetime64(date) <= found[-1]:
            span = f"its dates run from {found[0]} to {found[-1]}" if len(found) else "it has none"
            raise InputError(f"{table.path}: no order has the date {date}: {span}. Check --date.")
        if np.isnat(days).any():
            undated = some(np.flatnonzero(np.isnat(days)), text=table.row_name)
            log.warning(f"{table.path.name}: left out for want of a date: row {undated}.")
        log.info(f"{chosen.sum()} of the file's {len(table)} orders are for {date}.")
        return chosen, date
    if len(found) > 1:
        dates = some(found if sure else sorted(set(table["date"][~np.isnat(days)])))
        if dated_by_windows(table):
            raise InputError(
                f"{table.path}: its windows are on {len(found)} dates: {dates}. "
                "Pick one with --date."
            )
        log.warning(
            f"{table.path.name} has orders of {len(found)} dates, and all are taken as one day's. "
            f"If those are delivery dates, pick one with --date: {dates}."
        )
    return np.ones(len(table), dtype=bool), found[0].item() if sure and len(found) == 1 else None


def _check_windows(table: Table, chosen: Bools, opens: float) -> None:
    earliest, latest = table.get("earliest", np.nan), table.get("latest", np.nan)
    for index in np.flatnonzero(chosen & (earliest > latest) & ~crosses_midnight(earliest, latest))[
        :1
    ]:
        raise table.error(
            index,
            f"the window {hhmm(earliest[index])}-{hhmm(latest[index])} ends before it starts. "
            "Swap its ends, or write an end after midnight as 26:00.",
        )
    for name, times in (("earliest", earliest), ("latest", latest)):
        given = np.flatnonzero(chosen & (times > 0))
        if len(given) and times[given].max() <= 24 < opens:
            raise table.error(
                given[0],
                f"{name} is {times[given[0]]:g}, and a plain number counts minutes after "
                "midnight. Write times as 09:00.",
            )


def _unique_ids(table: Table, rows: pd.DataFrame) -> list[str]:
    """Later commands find a stop by its id, and an empty one marks the depot."""
    file = "file-" + (rows["file"] + 1).astype(str) + "-" if len(table.files) > 1 else ""
    ids = list(
        rows["given_id"].where(rows["given_id"] != "", file + "row-" + rows["row"].astype(str))
    )
    counts = Counter(ids)
    if repeated := sorted(name for name, count in counts.items() if count > 1):
        log.warning(
            f"{table.path.name}: {len(repeated)} order ids are repeated ({some(repeated)}). "
            "They differ in date, place or window, so each is a stop of its own. "
            "The repeats are named ID#2, ID#3 and so on."
        )
    seen: Counter[str] = Counter()
    for index, name in enumerate(list(ids)):
        seen[name] += 1
        if seen[name] > 1:
            while f"{name}#{seen[name]}" in counts:
                seen[name] += 1
            ids[index] = f"{name}#{seen[name]}"
    return ids
