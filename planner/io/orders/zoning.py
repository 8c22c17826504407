"""Give each order its zone, as `demand.zoning` asks."""

import logging
import re
from collections.abc import Collection
from dataclasses import replace

import numpy as np
import pandas as pd

from planner.io.config.zoning import ZoningConfig
from planner.io.orders.places import read_points
from planner.io.schedules.outlines import read_all_outlines
from planner.io.tables import Table
from planner.model.listing import some
from planner.solvers.demand.lost_zeros import lost_zeros, prefix_zone
from planner.solvers.demand.zone_names import merge_spellings
from planner.solvers.demand.zones.areas import ZoneAreas, holding
from planner.solvers.demand.zones.districts import district

log = logging.getLogger("planner")

_POSTAL = re.compile(r"zip|post|plz|\b(cap|cep|cp)\b", re.IGNORECASE)


def with_zones(
    table: Table,
    zoning: ZoningConfig | None,
    geographic: bool | None,
    areas: ZoneAreas | None = None,
    known: Collection[str] = (),
) -> Table:
    """Replace the table's zone column. Zones that are yet to be designed come later.

    `known` are the zones of the schedule that the orders were booked by.
    """
    given = table.get("zone", "")
    if areas is not None:
        points, geographic = read_points(table, geographic)
        zones = areas.zones_of(points, given, geographic)
    elif zoning and zoning.outlines:
        points, geographic = read_points(table, geographic)
        outlines = read_all_outlines(zoning.outlines, zoning.name_property, geographic, points)
        zones = holding(outlines, points, geographic, or_nearest=False)
        if outside := int(((zones == "") & np.isfinite(points).all(axis=1)).sum()):
            log.warning(
                f"{table.path.name}: {outside:,} of {len(table):,} orders lie in no outline of "
                f"{zoning.outlines.name}, and so have no zone."
            )
    else:
        return _by_name(table, zoning, geographic, known)
    headers = {"zone": "zone", **table.headers}
    return replace(table, values={**table.values, "zone": zones}, headers=headers)


def zeros_lost(table: Table, geographic: bool | None) -> dict[str, str]:
    """Give the zeros that each of the table's postcodes has lost, where only its place shows it."""
    if geographic is False or not all(name in table for name in ("zone", "lat", "lon")):
        return {}
    index, spellings = pd.factorize(table["zone"])
    numbers = [name for name in spellings if name.strip("' ")[:1].isdecimal()]
    merged = merge_spellings(dict.fromkeys(numbers, 1))
    # Under any other header, the shortest numbers are as likely a firm's own names for its zones.
    form = r"\d{2,4}|\d{7}" if _POSTAL.search(table.headers["zone"]) else r"\d{4}|\d{7}"
    merged = {spelling: name for spelling, name in merged.items() if re.fullmatch(form, name)}
    if all(name[0] == "0" for name in merged.values()):
        return {}
    number, names = pd.factorize(np.array([merged.get(name) for name in spellings], dtype=object))
    points = pd.DataFrame({axis: table[axis] for axis in ("lat", "lon")})
    middles = points.where(points != 0).groupby(number[index]).median().dropna()
    return lost_zeros({names[at]: (lat, lon) for at, lat, lon in middles.itertuples() if at >= 0})


def _by_name(
    table: Table, zoning: ZoningConfig | None, geographic: bool | None, known: Collection[str]
) -> Table:
    """Spellings are merged first, which gives back a zero that other postcodes still show."""
    zeros, length = zeros_lost(table, geographic), zoning.prefix if zoning else None
    by_district = bool(zoning and zoning.by == "district")
    if not (zeros or length or by_district):
        return table
    index, spellings = pd.factorize(table.get("zone", ""))
    merged = merge_spellings(dict.fromkeys(spellings, 1))

    def zone(spelling: str) -> str:
        name = merged[spelling]
        if length:
            return prefix_zone(name, zeros.get(name, ""), length, known)
        if name in zeros:
            return zeros[name] + name
        return district(name) if by_district else spelling

    notes = []
    if zeros:
        named = some(sorted(zeros), text=lambda name: zeros[name] + name)
        uncounted = " demand.zoning's prefix does not count them." * bool(length and not known)
        notes.append(
            f"{table.path.name}: going by their places, {len(zeros):,} postcode(s) had lost "
            f"their leading zeros, which were put back: {named}.{uncounted}"
        )
        log.warning(notes[0])
    return replace(
        table,
        values={**table.values, "zone": np.array(list(map(zone, spellings)), dtype=object)[index]},
        headers={"zone": "zone", **table.headers},
        notes=(*table.notes, *notes),
    )
