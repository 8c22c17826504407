"""An order from a checkout is placed and zoned as the history's orders were."""

import functools
import logging
from collections.abc import Collection

import numpy as np
import pandas as pd
import shapely

from planner.io.config.parts import OrderSettings
from planner.io.config.values import parse_clock
from planner.io.orders.night import in_night
from planner.io.orders.splitting import shares
from planner.io.postcodes.geonames import read_postal_file
from planner.io.postcodes.placing import postcode_file
from planner.io.postcodes.shared_points import FEWEST_REFUSED, MANY, NEARLY_ALL, sharing_a_point
from planner.io.schedules.outlines import read_all_outlines
from planner.jobs.checkout.fields import OrderFields, order_fields
from planner.model.booking import Order
from planner.model.errors import FieldError
from planner.model.fleet import SIZE, skill_names
from planner.model.listing import some
from planner.solvers.demand.lost_zeros import lost_zeros, prefix_zone
from planner.solvers.demand.postcode_areas import Patches, from_neighbours, spread
from planner.solvers.demand.postcode_names import find_postcode, postcode_key
from planner.solvers.demand.zone_names import tidy, zone_key
from planner.solvers.demand.zones.areas import ZoneAreas
from planner.solvers.demand.zones.districts import district
from planner.solvers.travel.legs import straight

log = logging.getLogger("planner")

Point = tuple[float, float]

_FAR_KM = 1500
_LONGEST_POSTCODE = 8


class OrderReader:
    """It builds its indexes once, since an offer has only milliseconds."""

    def __init__(
        self, settings: OrderSettings, zones: Collection[str], areas: ZoneAreas | None
    ) -> None:
        self._settings, self._areas, self._capacities = (
            settings,
            areas,
            settings.features.capacities,
        )
        self._zones = {zone_key(zone): zone for zone in zones}
        self._grouped = (
            {zone_key(code): zone for code, zone in areas.postcodes.items()} if areas else {}
        )
        depot, zoning = settings.home, settings.demand.zoning
        outlines = areas.outlines if areas else {}
        if zoning and zoning.outlines and not areas:
            near = np.array([depot.point])
            outlines = read_all_outlines(
                zoning.outlines, zoning.name_property, depot.geographic, near
            )
        self._names = [name for name, parts in outlines.items() for _ in parts]
        self._shapes = shapely.STRtree(
            [shapely.Polygon(edge, holes) for parts in outlines.values() for edge, *holes in parts]
        )
        source = settings.demand.postcodes
        self._postal = read_postal_file(postcode_file(source)) if source else None
        self._codes: dict[str, list[int]] = {}
        keys = [postcode_key(code) for code in self._postal.codes] if self._postal else []
        for row, key in enumerate(keys):
            self._codes.setdefault(key, []).append(row)
        self._sharing = sharing_a_point(keys, self._postal.points) if self._postal else {}
        self._too_coarse = functools.cache(self._judge_point)
        self._patches = functools.cache(self._area)

    def order(self, given: object) -> Order:
        fields, sizes = order_fields(given, self._capacities)
        usual, point = self._settings.demand, self._point(fields)
        size = usual.size_amount.mean if fields.size is None else fields.size
        mean, sd = usual.service_amount.mean, usual.service_amount.sd
        service = mean if fields.service is None else fields.service
        sd = sd * (service / mean if mean else service > 0)
        sd = sd if fields.service_sd is None else fields.service_sd
        if sd and not service:
            raise FieldError("order.service_sd", "the stop takes no time. Give it a service.")
        zone = self._zone(fields.zone, point)
        first = self._capacities[0]
        known = fields.size is not None or first == SIZE or usual.size is not None
        for name in (n for n in self._capacities[known:] if n not in sizes):
            fault = f"this field is missing. The fleet has a capacity in {name}, so give it, or 0."
            raise FieldError(f"order.{name}", fault)
        ready = parse_clock(fields.ready) if fields.ready else 0.0
        ready = float(in_night(np.array(ready), self._settings.closes))
        amounts = float(sizes.get(first, size)), float(service), float(sd)
        needs = tuple(sizes.items()), self._skills(fields.skills or ""), ready
        order = Order(fields.order_id or "", zone, point, *amounts, *needs)
        loads = np.maximum(order.sizes_in(self._capacities), order.pickups_in(self._capacities))
        if len(shares(loads, 0, self._settings.split_among)) > 1:
            fault = "it fits no vehicle, and demand.split does not apply to live offers"
            raise FieldError("order.size", f"{fault}. Book its parts as orders of their own.")
        return order

    def _skills(self, given: list[str] | str) -> tuple[str, ...]:
        needed = skill_names(given if isinstance(given, str) else ",".join(given))
        if lacking := [name for name in needed if name not in self._settings.features.skills]:
            fault = f"no vehicle has the skill {lacking[0]!r}. Correct it, or add it to the fleet."
            raise FieldError("order.skills", fault)
        return tuple(needed)

    def _point(self, fields: OrderFields) -> Point:
        depot = self._settings.home
        axes = ("lat", "lon") if depot.geographic else ("x", "y")
        one, two = (getattr(fields, axis) for axis in axes)
        if one is None and two is None and self._postal and fields.zone:
            return self._estimate(fields.zone, fields.order_id or "")
        if one is None or two is None:
            fault = f"this field is missing. The depot has {' and '.join(axes)}, so give those."
            raise FieldError(f"order.{axes[one is not None]}", fault)
        away = float(straight(np.array(depot.point), np.array([one, two]), depot.geographic))
        if depot.geographic and away > max(_FAR_KM, self._settings.demand.radius or 0):
            fault = f"the order lies {away:,.0f} km from the depot. Are lat and lon swapped?"
            raise FieldError("order.lat", fault)
        return one, two

    def _estimate(self, postcode: str, order_id: str) -> Point:
        """Pick a place in the postcode, which is always the same for one order."""
        assert self._postal
        key, area = find_postcode(postcode, self._codes, self._postal.country)
        if area not in self._codes:
            fault = f"{postcode!r} is not in demand.postcodes. Correct it, or give lat and lon."
            raise FieldError("order.zone", fault)
        if (together := self._sharing.get(area)) and self._too_coarse(together[0]):
            fault = (
                f"this field is missing. {postcode!r} is one of {len(together):,} postcodes on "
                "one point in demand.postcodes, so its place is not known. Give lat and lon."
            )
            raise FieldError("order.lat", fault)
        seed = pd.util.hash_array(np.array([key + " " + order_id * (key == area)], dtype=object))
        draws = np.random.default_rng(seed).random((1, 3))
        lat, lon = spread(self._patches(area), np.zeros(1, dtype=np.int64), draws)[0].round(6)
        return float(lat), float(lon)

    def _judge_point(self, key: str) -> bool:
        """Tell whether a shared point is of no use, and warn where it is only a poor one.

        It is of no use if nearly all the zones are on it, or if it would have to choose the zone.
        """
        assert self._postal
        codes = [self._postal.codes[self._codes[each][0]] for each in self._sharing[key]]
        lat, lon = self._postal.points[self._codes[key][0]]
        named = {zone_key(self._named_zone(code, (lat, lon))) for code in codes}
        zones, many = len(named & self._zones.keys()), len(codes) >= MANY
        if (many and self._names and not zones) or zones >= max(
            NEARLY_ALL * len(self._zones), FEWEST_REFUSED
        ):
            return True
        if many or zones > 1:
            log.warning(
                f"{len(codes):,} postcodes share one point in demand.postcodes ({some(codes)}). "
                "Their orders are put around it, and may be far from there. Send lat and lon."
            )
        return False

    def _area(self, key: str) -> Patches:
        assert self._postal
        centres = self._postal.points[self._codes[key]]
        return from_neighbours(np.zeros(len(centres), dtype=np.int64), centres, self._postal.points)

    def _zone(self, given: str | None, point: Point) -> str:
        if self._names:
            name = self._named_zone(given or "", point) or self._holding(point)
        elif given is None:
            raise FieldError("order.zone", "this field is missing. Give the zone or postcode.")
        else:
            name = self._named_zone(given, point)
        if zone_key(name) not in self._zones:
            fault = f"the schedule has no zone {name!r}. Correct it, or plan with that zone."
            raise FieldError("order.zone", fault)
        return self._zones[zone_key(name)]

    def _named_zone(self, postcode: str, point: Point) -> str:
        """Name a postcode's zone, or give "" if the order's place must tell."""
        zoning = self._settings.demand.zoning
        if self._names:
            return self._grouped.get(zone_key(postcode), "")
        if zoning and zoning.prefix:
            name = tidy(postcode)
            is_number = name.isdecimal() and len(name) <= _LONGEST_POSTCODE
            lost = lost_zeros({name: point}) if is_number and self._settings.home.geographic else {}
            return prefix_zone(name, lost.get(name, ""), zoning.prefix, self._zones.values())
        return district(postcode) if zoning and zoning.by == "district" else postcode

    def _holding(self, point: Point) -> str:
        place = shapely.Point(point[::-1] if self._settings.home.geographic else point)
        if len(found := self._shapes.query(place, predicate="intersects")):
            return self._names[found.min()]
        if not self._areas:
            raise FieldError("order.zone", "the order lies in no outline of demand.zoning.")
        return self._names[self._shapes.nearest(place)]
