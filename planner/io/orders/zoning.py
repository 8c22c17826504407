"""Give each order its zone, as `demand.zoning` asks."""

import logging
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from planner.io.config.zoning import ZoningConfig
from planner.io.orders.places import read_points
from planner.io.schedules.outlines import read_all_outlines
from planner.io.tables import Table
from planner.model.arrays import Records
from planner.solvers.demand.zone_names import merge_spellings
from planner.solvers.demand.zones.areas import ZoneAreas, holding
from planner.solvers.demand.zones.districts import district, prefix

log = logging.getLogger("planner")


def with_zones(
    table: Table,
    zoning: ZoningConfig | None,
    geographic: bool | None,
    areas: ZoneAreas | None = None,
) -> Table:
    """Replace the table's zone column. Zones that are yet to be designed come later."""
    given = table.get("zone", "")
    if areas is not None:
        points, geographic = read_points(table, geographic)
        zones = areas.zones_of(points, given, geographic)
    elif zoning is None or zoning.design or zoning.by == "column":
        return table
    elif zoning.outlines:
        points, geographic = read_points(table, geographic)
        outlines = read_all_outlines(zoning.outlines, zoning.name_property, geographic, points)
        zones = holding(outlines, points, geographic, or_nearest=False)
        if outside := int(((zones == "") & np.isfinite(points).all(axis=1)).sum()):
            log.warning(
                f"{table.path.name}: {outside:,} of {len(table):,} orders lie in no outline of "
                f"{zoning.outlines.name}, and so have no zone."
            )
    else:
        zones = _each(given, partial(prefix, length=zoning.prefix) if zoning.prefix else district)
    headers = {"zone": "zone", **table.headers}
    return replace(table, values={**table.values, "zone": zones}, headers=headers)


def _each(names: Records, change: Callable[[str], str]) -> Records:
    """Spellings are merged first, which gives a postcode back the zero that a spreadsheet took."""
    index, spellings = pd.factorize(names)
    merged = merge_spellings(dict.fromkeys(spellings, 1))
    return np.array([change(merged[name]) for name in spellings], dtype=object)[index]
