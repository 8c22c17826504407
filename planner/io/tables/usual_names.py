"""Other software gives our columns these names, likeliest first. Case and spacing never matter."""

import re

DATE_WORDS = re.compile(r"(?<!up)(?<!vali)(?<!candi)date|datum|fecha|timestamp")
"""Any header with one of these may be the date, if nothing better is found."""

DELIVERY_DATE = re.compile(r"(deliver(y|ed)?|dropoff)date$|dateofdelivery$|jckwdsdate(ymd)?$")
"""Whatever comes before it, such a header is preferred to that of a date of ordering."""

APP_PREFIX = re.compile(r"^(meta|metafield|(note )?attribute)s? ?[:.] ?(custom\.)?", re.IGNORECASE)

UNITS = {
    **dict.fromkeys(("min", "mins", "minute", "minutes"), 1.0),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 60.0),
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1 / 60),
}

BILLING = re.compile(r"billing|billto|invoice")
"""The payer's address is taken only where there is no other."""

SHOPIFY = re.compile(r"lineitem(name|quantity|sku)|financialstatus")
"""Beside one of these, `Name` is the order's number, and `Id` is on its first row only."""

_OF_DELIVERY = (
    "delivery, dropoff, ship to, shipping, ship, delivery address, shipping address, "
    "destination, dest"
)
# The empty prefix comes after the delivery's own, since a plain `Zip` may be the payer's.
_OF_CUSTOMER = f"{_OF_DELIVERY}, , customer, stop, address, location, incident, order, gps, geo"
_OF_PAYER = "billing, bill to, billing address, invoice address"
_SERVICE = "service, service time, service duration, stop time, stop duration, dwell time, dwell"
_LAT = "lat, latitude, latitud, breitengrad, geo latitude"
_LON = "lon, longitude, lng, long, longitud, längengrad, geo longitude"
_ZONE = "zone, delivery zone, zone name, zone id, zone code"
_POSTCODE = (
    "postcode, postal code, zip, zip code, zip5, postal, plz, postleitzahl, code postal, "
    "código postal, pin code, fsa, postcode district, postcode sector, outcode"
)
_ORDERED = (
    "order date, date ordered, ordered at, created date, creation date, date created, "
    "created at, created on, created"
)
_WINDOW = "window, time window, delivery window, slot, time slot, delivery slot, tw"


def _names(names: str, prefixes: str = "") -> tuple[str, ...]:
    return tuple(start + name for start in prefixes.split(", ") for name in names.split(", "))


USUAL_NAMES = {
    "date": _names(
        "delivery date, date delivered, delivered at, delivered on, service date, visit date, "
        "scheduled date, requested delivery date, commitment date, lieferdatum, fecha de entrega, "
        f"date de livraison, {_ORDERED}, open dt, opened, date time, timestamp, datum, fecha, day"
    ),
    "ordered": _names(f"{_ORDERED}, ordered on, placed at, purchase date, bestelldatum"),
    "zone": (
        *_names(_ZONE),
        *_names("shipping, delivery", _POSTCODE),
        *_names(f"{_ZONE}, {_POSTCODE}", _OF_CUSTOMER),
        *_names("district, neighbourhood, neighborhood, area"),
        *_names(_POSTCODE, _OF_PAYER),
        *_names("billing", _POSTCODE),
    ),
    "lat": _names(_LAT, _OF_CUSTOMER),
    "lon": _names(_LON, _OF_CUSTOMER),
    "x": _names("x coordinate, x coord, coord x, easting"),
    "y": _names("y coordinate, y coord, coord y, northing"),
    "order_id": _names(
        "order number, order no, order nr, order ref, order reference, order, stop id, job id, "
        "delivery id, service request number, case enquiry id, unique key, reference, id"
    ),
    "customer": _names(
        "id, number, no, nr, code, ref, , name", "customer, client, account, ship to, cliente"
    ),
    "item": _names(
        "sku, , name, id, code, number, no, type, template",
        "item, line item, product, article, order lines product, order line product",
    )
    + _names("sku, order lines"),
    "status": _names(
        "order status, financial status, delivery status, payment status, fulfillment status, "
        "fulfilment status, line status, item status, estado, statut"
    ),
    "delivery_method": (
        *_names("checkout method, delivery option, order fulfillment type, lpac dps order type"),
        *_names("method, type", "fulfillment, fulfilment"),
        *_names("shipping method title, shipping method"),
    ),
    "cancelled": _names(", at, on, date", "cancelled, canceled") + _names("is cancelled"),
    "pickup": _names("pickups, pickup size, pickup quantity, pickup amount, empties, backhaul"),
    "type": _names("stop type, task type, job type, visit type"),
    "priority": _names("prio, order priority, delivery priority, urgency, vip, urgent"),
    "skills": _names("skill, required skills, skills required"),
    "slot": _names(f"{_WINDOW}, delivery time slot, delivery time window, zeitfenster, créneau"),
    # Weight and quantity are left out: the unit of the fleet's capacity cannot be guessed.
    "size": _names("order size, demand"),
    "service": _names(_SERVICE),
    "service_sd": _names("sd, std, stdev, std dev, deviation, standard deviation", _SERVICE),
    "earliest": (
        *_names("earliest time, earliest delivery, earliest arrival"),
        *_names("start, from, begin, open, start time", _WINDOW),
        *_names("ready time, deliver after, delivery after, deliver from, not before, time from"),
    ),
    "latest": (
        *_names("latest time, latest delivery, latest arrival"),
        *_names("end, to, until, close, end time", _WINDOW),
        *_names("due time, deliver before, delivery before, deliver by, deliver until"),
        *_names("not after, time to"),
    ),
    "vehicle": _names("vehicle id, vehicle name, vehicle number, van, truck, route, route id"),
    "day": _names("weekday, day of week, delivery day"),
    "start": _names("start time, window start, from"),
    "end": _names("end time, window end, to, until"),
    "minutes": _names("duration, travel time, driving time, drive time"),
    "from_lat": _names(_LAT, "from, start, origin"),
    "from_lon": _names(_LON, "from, start, origin"),
    "to_lat": _names(_LAT, "to, end, destination, dest"),
    "to_lon": _names(_LON, "to, end, destination, dest"),
}
