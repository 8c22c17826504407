"""What other software calls our columns, the likeliest first. Case and spacing never matter."""

import re

DATE_WORDS = re.compile(r"(?<!up)(?<!vali)(?<!candi)date|datum|fecha|timestamp")
"""Any header with one of these may be the date, if nothing better is found."""

UNITS = {
    **dict.fromkeys(("min", "mins", "minute", "minutes"), 1.0),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 60.0),
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1 / 60),
}

# The first prefix is the empty one.
_OF_CUSTOMER = (
    ", delivery, dropoff, ship to, shipping, ship, destination, dest, customer, stop, "
    "address, location, incident, order, gps, geo"
)
_SERVICE = "service, service time, service duration, stop time, stop duration, dwell time, dwell"
_LAT = "lat, latitude, latitud, breitengrad"
_LON = "lon, longitude, lng, long, longitud, längengrad"
_ZONE = (
    "zone, delivery zone, zone name, zone id, zone code, postcode, postal code, zip, zip code, "
    "zip5, postal, plz, postleitzahl, code postal, código postal, pin code, fsa, "
    "postcode district, postcode sector, outcode"
)


def _names(names: str, prefixes: str = "") -> tuple[str, ...]:
    return tuple(start + name for start in prefixes.split(", ") for name in names.split(", "))


USUAL_NAMES = {
    "date": _names(
        "delivery date, date delivered, delivered at, delivered on, service date, visit date, "
        "scheduled date, order date, date ordered, ordered at, created date, creation date, "
        "date created, created at, created on, created, open dt, opened, date time, timestamp, "
        "lieferdatum, datum, fecha, day"
    ),
    "zone": (*_names(_ZONE, _OF_CUSTOMER), "district", "neighbourhood", "neighborhood", "area"),
    "lat": _names(_LAT, _OF_CUSTOMER),
    "lon": _names(_LON, _OF_CUSTOMER),
    "x": _names("x coordinate, x coord, coord x, easting"),
    "y": _names("y coordinate, y coord, coord y, northing"),
    "order_id": _names(
        "order number, order no, order nr, order ref, order reference, order, stop id, job id, "
        "delivery id, service request number, case enquiry id, unique key, reference, id"
    ),
    # Weight and quantity are left out: the unit of the fleet's capacity cannot be guessed.
    "size": _names("order size, demand"),
    "service": _names(_SERVICE),
    "service_sd": _names("sd, std, stdev, std dev, deviation, standard deviation", _SERVICE),
    "earliest": _names("earliest time, window start, time window start, tw start, ready time"),
    "latest": _names("latest time, window end, time window end, tw end, due time"),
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
