"""Find each vehicle's stops, breaks, reloads and traffic by hour in a table of routes."""

import logging
import math
import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from planner.io.tables import Table
from planner.model.arrays import Ints, Records
from planner.model.by_hour import ByHour
from planner.model.limits import MAX_TRIP_STOPS, check_limit

log = logging.getLogger("planner")

Tours = dict[str, tuple[int | None, Ints]]
"""Each vehicle maps to its depot row, if it has one, and the rows of its stops and pauses."""
_STEP = re.compile(r"(\d\d?):([0-5]\d)=(\d+\.?\d*)")


def pause_kinds(table: Table) -> Records:
    """Label each row as "break", "reload" or ""."""
    kinds = np.array([kind.lower() for kind in table.get("kind", "")], dtype=object)
    return np.where(np.isin(kinds, ["break", "reload"]) & (table["order_id"] == ""), kinds, "")


def with_pauses_filled(table: Table) -> Table:
    """A pause takes a fixed time and has no deadline. A break without `earliest` keeps `start`."""
    kinds, values = pause_kinds(table), dict(table.values)
    pause = kinds != ""
    if not pause.any():
        return table
    for row in np.flatnonzero(pause & np.isnan(table.get("service", math.nan)))[:1]:
        raise table.error(row, f"this {kinds[row]} has no service. Give its length there.")
    earliest, start = table.get("earliest", math.nan), table.get("start", math.nan)
    values["earliest"] = np.where((kinds == "break") & np.isnan(earliest), start, earliest)
    for name, value in ("latest", math.nan), ("service_sd", 0.0), ("width", 0.0):
        values[name] = np.where(pause, value, table.get(name, math.nan))
    if "leg_mean" in table:
        still = (kinds == "break") & np.isnan(table["leg_mean"])
        values["leg_mean"] = np.where(still, 0.0, table["leg_mean"])
    return replace(table, values=values)


def tours_of(table: Table, silent: bool = False) -> Tours:
    by_vehicle: dict[str, list[int]] = {}
    for row, vehicle in enumerate(table["vehicle"]):
        by_vehicle.setdefault(vehicle, []).append(row)
    names, pauses, tours = table["order_id"], pause_kinds(table), {}
    for vehicle, rows in by_vehicle.items():
        depot = None if names[rows[0]] or pauses[rows[0]] else rows.pop(0)
        if rows and not (names[rows[-1]] or pauses[rows[-1]]):
            back = table.row_name(rows.pop())
            if not silent:
                log.info(f"{table.path}, row {back} is read as the way back.")
        while rows and pauses[rows[-1]]:  # It delays nobody.
            rows.pop()
        seen: dict[str, int] = {}
        for row in (row for row in rows if not pauses[row]):
            if not names[row]:
                raise table.error(
                    row,
                    "order_id is empty. Only a vehicle's first and last rows may be the depot. "
                    "For a break or a reload, say so in a kind column.",
                )
            if seen.setdefault(names[row], row) != row:
                raise table.error(
                    row,
                    f"vehicle {vehicle} already has order {names[row]!r}, in row "
                    f"{table.row_name(seen[names[row]])}. Give each stop its own order_id.",
                )
        check_limit(table.path, "stops for one vehicle", len(rows), MAX_TRIP_STOPS, "Split them.")
        if rows:
            tours[vehicle] = depot, np.array(rows)
    return tours


def hours_of(table: Table, depot: int | None) -> ByHour:
    """Read the traffic by hour from the vehicle's depot row."""
    words = [] if depot is None else table.get("by_hour", "")[depot].split()
    found = [match for word in words if (match := _STEP.fullmatch(word))]
    steps = [(60.0 * int(match[1]) + int(match[2]), float(match[3])) for match in found]
    rising = all(one[0] < other[0] for one, other in pairwise(steps))
    if depot is not None and not (len(steps) == len(words) and rising and all(x for _, x in steps)):
        fault = "by_hour must give rising times with factors above 0, as in '07:00=1.5 09:30=1'."
        raise table.error(depot, fault)
    return ByHour(tuple(steps))
