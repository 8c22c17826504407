"""These functions say when zones should be designed, choose how many, and draw them."""

import logging
import math
from dataclasses import replace

import numpy as np
import pandas as pd

from planner.io.config.parts import ZoneSettings
from planner.io.history.weeks import History
from planner.io.roads.legs import TOWN_SPEED
from planner.io.tables import Table
from planner.model.arrays import Floats
from planner.model.demand import Demand, Orders
from planner.model.limits import MAX_ZONES
from planner.model.rules import ALL_DAY, VisitRange
from planner.solvers.demand.zone_names import zone_key
from planner.solvers.demand.zones.areas import ZoneAreas
from planner.solvers.demand.zones.design import design_zones
from planner.solvers.demand.zones.districts import district
from planner.solvers.demand.zones.work import order_work

log = logging.getLogger("planner")

_USABLE = 0.85
"""One vehicle's work fills this share of a window."""
_MOST_DESIGNED = 240
"""`auto` stops here: more zones are too many to search well, and for a manager to read."""
_FEW_ORDERS, _MANY_ZONES = 3, 20
"""So many zones, of which most have so few orders in all, are addresses and not zones."""


def suggested_zoning(table: Table) -> tuple[object, str] | None:
    """Suggest a `demand.zoning` and give the reason, unless the zone column will do as it is."""
    counts = pd.Series(table.get("zone", "")).value_counts()
    counts = counts.groupby(zone_key).sum().drop("", errors="ignore")
    if counts.sum() < len(table) / 2:
        return {
            "design": "auto"
        }, "the orders have no zones, so a plan draws them, and picks how many"
    districts = {district(name).upper() for name in counts.index}
    if len(districts) <= len(counts) / 2 >= _MANY_ZONES / 2 and len(districts) <= _MOST_DESIGNED:
        return "district", f"{len(counts):,} full postcodes are too many to give windows to"
    if len(counts) > MAX_ZONES or (len(counts) >= _MANY_ZONES and counts.median() <= _FEW_ORDERS):
        return {"design": "auto"}, f"{len(counts):,} zones are too many, so the planner groups them"
    return None


def zone_counts(settings: ZoneSettings, history: History) -> list[int]:
    """List the numbers of zones worth trying under `auto`, the usual one first.

    In the most, one vehicle can do a zone's work within its windows. The others need two and four.
    """
    windows, (opens, closes) = settings.windows, settings.longest_day
    shift = closes - opens
    width = shift if windows.width == ALL_DAY else windows.width
    visits = windows.visits.least if isinstance(windows.visits, VisitRange) else 1
    weekly = _work(settings, history).sum() * _scale(settings, history) / history.orders.weeks
    most = min(weekly / (_USABLE * max(width, 1) * visits), _MOST_DESIGNED)
    counts = (max(math.ceil(most / share), settings.days) for share in (2, 1, 4))
    return list(dict.fromkeys(counts))


def designed_areas(settings: ZoneSettings, history: History, count: int | None = None) -> ZoneAreas:
    """Design zones from the weeks learnt from. `history.zones` are postcodes, or else empty."""
    stated = settings.demand.zoning.design if settings.demand.zoning else None
    count = count or (stated if isinstance(stated, int) else zone_counts(settings, history)[0])
    orders, postcodes = history.orders, np.array(history.zones, dtype=object)
    areas = design_zones(
        orders.point, _work(settings, history), postcodes[orders.zone], count, history.geographic
    )
    if isinstance(stated, int) and len(areas.outlines) < stated:
        log.warning(
            f"demand.zoning asks for {stated} zones, but the orders have only enough "
            f"{'postcodes' if areas.postcodes else 'places'} for {len(areas.outlines)}."
        )
    return areas


def rezoned(history: History, areas: ZoneAreas) -> History:
    """Put the orders into designed zones. None of the later orders is then in a new zone."""
    postcodes = np.array([*history.zones, *history.later_zones], dtype=object)
    names = pd.Index(list(areas.outlines))

    def moved(orders: Orders) -> Orders:
        zones = areas.zones_of(orders.point, postcodes[orders.zone], history.geographic)
        return replace(orders, zone=names.get_indexer(zones).astype(np.int64))

    later = history.later_all and moved(history.later_all)
    return replace(
        history,
        orders=moved(history.orders),
        zones=tuple(names),
        later=later,
        later_all=later,
        later_zones=(),
    )


def _scale(settings: ZoneSettings, history: History) -> float:
    block = settings.demand
    return block.weekly / history.weekly_mean if block.weekly else block.scale or 1.0


def _work(settings: ZoneSettings, history: History) -> Floats:
    """Measure work at the history's own volume, so that a new forecast moves no borders."""
    demand = Demand(history.orders, settings.demand.size_amount, settings.demand.service_amount)
    pace = (settings.travel.detour or 1.0) * 60 / (settings.travel.speed or TOWN_SPEED)
    return order_work(demand, history.orders, pace, history.geographic)
