"""Estimate places for the orders that have only a postcode."""

import logging
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from planner.io.postcodes.download import country_file
from planner.io.postcodes.geonames import PostalFile, read_postal_file
from planner.io.postcodes.shared_points import shared_note, sharing_a_point
from planner.io.tables import Table
from planner.model.arrays import Bools, Floats, Ints, Records
from planner.model.errors import InputError
from planner.model.listing import some
from planner.solvers.demand.postcode_areas import (
    Patches,
    from_addresses,
    from_neighbours,
    middles,
    spread,
)
from planner.solvers.demand.postcode_names import BY_TOWN, find_postcode, postcode_key
from planner.solvers.demand.zone_names import tidy

log = logging.getLogger("planner")

PLACING_CURE = (
    "If their zones are postcodes, set demand.postcodes to the country's two-letter code, "
    "which places them."
)

_AXES = ("lat", "lon")
_FOR_HISTORY = "so distances and the map are estimates too."
_FOR_DAY = (
    "not addresses: do not navigate by them. The order of the stops within a postcode is "
    "arbitrary, and arrival times are rough. For routes to drive as they are, add lat and lon."
)


def postcode_file(source: Path | str) -> Path:
    """Find the file that `demand.postcodes` stands for. A country's is fetched if not cached."""
    return source if isinstance(source, Path) else country_file(source)


def could_be_placed(points: Floats, zones: Records) -> Bools:
    """Mark the orders that have no lat and lon, but have what may be a postcode."""
    lacking = np.asarray(np.isnan(points).any(axis=1) | ~points.any(axis=1))
    index, names = pd.factorize(zones[lacking])
    lacking[lacking.copy()] = np.array([any(map(str.isdigit, name)) for name in names], bool)[index]
    return lacking


def with_places(table: Table, source: Path | str, *, day: bool = False) -> tuple[Table, int]:
    """Give a point to each order that has only a postcode, and count those orders.

    An order whose postcode is empty or unknown stays as it was, for the caller to leave out.
    """
    points = np.column_stack([table.get(name, np.nan) for name in _AXES])
    unreadable = {name: table.unreadable.get(name, np.zeros(len(table), bool)) for name in _AXES}
    lacking = np.isnan(points).any(axis=1) | ~points.any(axis=1)
    known = ~lacking & (np.abs(points) <= (90, 180)).all(axis=1)
    lacking &= ~(unreadable["lat"] | unreadable["lon"])
    cells = table.get("zone", "")
    wanted = lacking & (cells != "")
    placed, notes = np.zeros(len(table), bool), []
    if wanted.any():
        path = postcode_file(source)
        file = read_postal_file(path)
        keys = [postcode_key(code) for code in file.codes]
        placed, estimates, by_file = _estimate(table, file, keys, wanted, points, known, day)
        points[placed] = estimates
        sharing, total = sharing_a_point(keys, file.points), int((placed | known).sum())
        if shared := shared_note(by_file, sharing, total, table.path, path):
            notes.append(f"{table.path.name}: {shared}")
        if unknown := _unknown(cells[wanted & ~placed], path, file.country):
            if not (placed | known).any():
                raise InputError(f"{table.path}: no order can be placed: {unknown}")
            notes.append(f"{table.path.name}: {unknown}")
    elif len(table) and lacking.all() and "x" not in table:
        raise InputError(
            f"{table.path}: the orders have neither coordinates nor postcodes. "
            "Set demand.columns.zone to the header of the postcodes, or add lat and lon."
        )
    if placed.any():
        notes.append(
            f"{table.path.name}: {placed.sum():,} of {len(table):,} orders were placed by their "
            f"postcodes (GeoNames, CC BY 4.0). Those places are estimates, "
            + (_FOR_DAY if day else _FOR_HISTORY)
        )
    for note in notes:
        log.warning(note)
    filled = replace(
        table,
        values={**table.values, "lat": points[:, 0], "lon": points[:, 1]},
        unreadable={**table.unreadable, **unreadable},
        notes=(*table.notes, *notes),
    )
    return filled, int(placed.sum())


def _estimate(
    table: Table,
    file: PostalFile,
    file_keys: list[str],
    wanted: Bools,
    points: Floats,
    known: Bools,
    day: bool,
) -> tuple[Bools, Floats, Counter[tuple[str, str]]]:
    """Mark the wanted orders that can be placed, and return their points.

    Those that the file placed, and not known addresses, are also counted by area and postcode.
    """
    in_file = set(file_keys)
    spelling, spellings = pd.factorize(table["zone"])
    found = [find_postcode(name, in_file, file.country) for name in spellings]
    keys, area_keys = np.array(found, dtype=object).T
    area, names = pd.factorize(area_keys, sort=True)
    area = area[spelling]
    # Words such as NA and "unknown" are no postcodes, and have no area to be learnt.
    is_code = np.array([name in in_file or any(map(str.isdigit, name)) for name in names])

    # A day has too few addresses to tell an area by, and borrowed ones would look like real stops.
    lends = known & is_code[area] & np.isin(area, area[wanted]) & (not day)
    own = from_addresses(area[lends], points[lends])
    file_area = pd.Index(names).get_indexer(pd.Index(file_keys, dtype=object))
    wanted = wanted & (area_keys != "")[spelling]
    used = np.isin(file_area, np.setdiff1d(area[wanted], own.area))
    patches = own + from_neighbours(file_area[used], file.points[used], file.points)

    placed = wanted & np.isin(area, patches.area)
    if not placed.any():
        return placed, points[placed], Counter()
    area, spelling = area[placed], spelling[placed]
    counts = np.bincount(spelling[~np.isin(area, own.area)], minlength=len(spellings))
    by_file = _by_postcode(spellings, found, counts, file.country)
    # A full postcode is a street or less, so its orders share one point of their district.
    turn = np.where((keys == area_keys)[spelling], _turns(table, placed, area), 0)
    seeds = pd.util.hash_array(keys)[spelling] + turn.astype(np.uint64)
    return placed, _points(patches, area, seeds, day).round(6), by_file


def _by_postcode(
    spellings: Records, found: list[tuple[str, str]], counts: Ints, country: str
) -> Counter[tuple[str, str]]:
    """A district's full postcodes count as one, since it is small. Those of a whole town do not."""
    orders: Counter[tuple[str, str]] = Counter()
    spelt: dict[str, str] = {}
    for cell, (key, area), count in sorted(zip(spellings, found, counts.tolist(), strict=True)):
        if count:
            orders[area, spelt.setdefault(key if country in BY_TOWN else area, tidy(cell))] += count
    return orders


def _points(patches: Patches, area: Ints, seeds: Records, day: bool) -> Floats:
    once = pd.util.hash_array(seeds)
    bits = np.column_stack([(once >> np.uint64(21 * part)) % 2**21 for part in range(3)])
    points = spread(patches, area, (bits + 0.5) / 2**21)
    if day:
        # The middle is the best guess at one stop. Several need the driving between them.
        alone = np.bincount(area)[area] == 1
        points[alone] = middles(patches, area[alone])
    return points


def _turns(table: Table, chosen: Bools, area: Ints) -> Ints:
    """Number each order within its area, by date and then by content, and never by its row.

    Copies of a row with an order id get one number, so that they are still seen to be copies.
    """
    names = sorted(
        table.values.keys() - {"zone", *_AXES},
        key=lambda name: (name != "date", table[name].dtype == object, name),
    )
    columns = [area, *(_sortable(table[name][chosen]) for name in names)]
    content = pa.table({str(place): column for place, column in enumerate(columns)})
    order = pc.sort_indices(content, [(name, "ascending") for name in content.column_names])
    order = order.to_numpy()
    copy = table.get("order_id", "")[chosen][order] != ""
    copy[0] = False
    for column in columns:
        maybe = np.flatnonzero(copy)
        copy[maybe] = column[order[maybe]] == column[order[maybe - 1]]
    count = np.cumsum(~copy)
    turns = np.empty(len(area), dtype=np.int64)
    turns[order] = count - count[np.searchsorted(area[order], area[order])]
    return turns


def _sortable(values: Records) -> Records:
    """Make empty cells equal each other, as NaN and NaT do not."""
    if values.dtype.kind == "M":
        return values.astype(np.int64)
    return np.nan_to_num(values, nan=-np.inf) if values.dtype.kind == "f" else values


def _unknown(cells: Records, path: Path, country: str) -> str | None:
    counts: Counter[str] = Counter()
    spelt: dict[str, str] = {}
    for cell, count in sorted(Counter(cells).items()):
        if key := postcode_key(cell):
            counts[spelt.setdefault(key, tidy(cell)[:20])] += count
    if not counts:
        return None
    named = some(counts.most_common(), text=lambda pair: f"{pair[0]} ({pair[1]:,})")
    coarse = f"For {country}, GeoNames has one postcode a town, which is too coarse for a city. "
    return (
        f"{counts.total():,} order(s) have no place, as {path.name} lacks their {len(counts):,} "
        f"postcode(s): {named}. {coarse * (country in BY_TOWN)}Correct them, give those orders "
        "lat and lon, or check demand.postcodes and demand.columns.zone."
    )
