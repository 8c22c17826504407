"""Tell from their places that postcodes have lost the zeros that they start with."""

from collections.abc import Container, Mapping, Sequence
from typing import NamedTuple

from planner.solvers.demand.zones.districts import prefix


class _Region(NamedTuple):
    """The postcodes from `first` to `last` lie within these degrees."""

    first: str
    last: str
    south: float
    north: float
    west: float
    east: float


_REGIONS = (
    _Region("00600", "00999", 17.6, 18.6, -67.4, -64.5),  # Puerto Rico and the Virgin Islands
    _Region("01000", "02999", 41.1, 42.9, -73.6, -69.8),  # Massachusetts and Rhode Island
    _Region("03000", "05999", 42.6, 47.5, -73.5, -66.8),  # New Hampshire, Maine and Vermont
    _Region("06000", "06999", 40.9, 42.1, -73.8, -71.7),  # Connecticut
    _Region("07000", "08999", 38.8, 41.4, -75.6, -73.8),  # New Jersey
    _Region("01000", "09999", 50.1, 52.2, 10.3, 15.1),  # Saxony and its neighbours
    _Region("01000", "09999", 36.6, 43.3, -6.1, 4.4),  # Spain
    _Region("01000", "09999", 42.5, 46.9, 0.8, 5.9),  # The south of France
    _Region("04000", "06999", 43.4, 45.2, 5.4, 7.8),  # The French Alps and Nice
    _Region("02000", "02999", 48.8, 50.1, 2.9, 4.3),  # Aisne
    _Region("08000", "08999", 49.2, 50.2, 4.0, 5.4),  # Ardennes
    _Region("00010", "09999", 38.8, 43.7, 8.1, 14.1),  # Lazio, Umbria and Sardinia
    _Region("00100", "09999", 59.8, 61.0, 23.0, 26.5),  # Around Helsinki
    _Region("0001", "0999", 59.8, 60.1, 10.5, 11.0),  # Oslo
    _Region("0800", "0999", -26.0, -10.9, 129.0, 138.0),  # Australia's Northern Territory
    _Region("0100", "0999", -37.1, -34.3, 172.6, 175.0),  # Northland and the north of Auckland
    _Region("0001", "0999", -26.1, -22.1, 26.4, 31.9),  # Pretoria and the north
    _Region("01000", "09999", 19.1, 19.6, -99.4, -98.9),  # Mexico City
    _Region("01000", "08999", 37.4, 37.8, 126.7, 127.2),  # Seoul
    _Region("01000000", "09999999", -24.1, -23.1, -47.2, -45.8),  # Greater São Paulo
)
_NEARLY_ALL = 0.8


def lost_zeros(places: Mapping[str, Sequence[float]]) -> dict[str, str]:
    """Give the zeros that each number has lost. `places` has the lat and lon of each.

    Nearly all that are short must lie where such a postcode does, or they are a firm's own numbers.
    """
    widths = [width for name, at in places.items() if (width := _width(name, *at))]
    if not widths:
        return {}
    width = max(set(widths), key=widths.count)
    short = [name for name in places if len(name) < width and name[0] != "0"]
    if sum(_width(name, *places[name]) == width for name in short) < _NEARLY_ALL * len(short):
        return {}
    return {name: "0" * (width - len(name)) for name in short}


def prefix_zone(postcode: str, zeros: str, length: int, known: Container[str]) -> str:
    """Give the prefix of a postcode that has lost these `zeros`, as a schedule knows it.

    Zeros that were lost do not count towards the length, so giving them back moves no borders.
    A schedule that is `known` may have been made from postcodes with their zeros, or without.
    """
    whole = zeros + postcode
    usual = prefix(whole, length)
    longer = prefix(whole, length + len(whole) - len(whole.lstrip("0")))
    return longer if usual not in known and (zeros or longer in known) else usual


def _width(name: str, lat: float, lon: float) -> int:
    """Give the digits in the postcodes of the region that holds this one, or else 0."""
    for each in _REGIONS:
        inside = each.south <= lat <= each.north and each.west <= lon <= each.east
        if inside and int(each.first) <= int(name) <= int(each.last):
            return len(each.first)
    return 0
