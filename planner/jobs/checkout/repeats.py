"""Recognise a booking that is sent again, even if the schedule or config has changed since."""

from collections.abc import Sequence

from planner.io.config.values import parse_clock
from planner.jobs.checkout.fields import OrderFields, order_fields
from planner.jobs.checkout.order import OrderReader
from planner.model.booking import Order
from planner.model.calendar import DAY_MINUTES
from planner.model.errors import FieldError
from planner.model.fleet import skill_names
from planner.solvers.demand.zone_names import zone_key


def repeats(given: object, booked: Order, reader: OrderReader, capacities: Sequence[str]) -> bool:
    """Compare what the order states. Its zone and its defaults follow from the config."""
    fields, sizes = order_fields(given, [*capacities, *dict(booked.sizes)])
    try:
        placed = reader.order(given)
    except FieldError:  # Its zone may have left the schedule, or its skill the fleet.
        same_place = _states_place(fields, booked)
    else:
        if placed == booked:
            return True
        same_place = placed.point == booked.point
    skills = ",".join(fields.skills) if isinstance(fields.skills, list) else fields.skills
    return (
        same_place
        and fields.size in (None, booked.size)
        and fields.service in (None, booked.service)
        and fields.service_sd in (None, booked.service_sd)
        and sizes == dict(booked.sizes)
        and tuple(skill_names(skills or "")) == booked.skills
        and parse_clock(fields.ready or "00:00") % DAY_MINUTES == booked.ready % DAY_MINUTES
    )


def _states_place(fields: OrderFields, booked: Order) -> bool:
    """An order with no coordinates has only its postcode, which begins with its zone."""
    if points := {(fields.lat, fields.lon), (fields.x, fields.y)} - {(None, None)}:
        return booked.point in points
    return zone_key(fields.zone or "").startswith(zone_key(booked.zone))
