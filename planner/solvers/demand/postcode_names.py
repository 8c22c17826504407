"""Find an order's postcode among those of a postal file, however either spells it."""

import re
from collections.abc import Container, Iterator

from planner.solvers.demand.zone_names import tidy
from planner.solvers.demand.zones.districts import district

BY_TOWN = frozenset({"AR", "BR", "CL", "CN"})
"""For these countries GeoNames has one postcode for a whole town, and none for its streets."""

_MARKS = re.compile(r"^[A-Z]{1,2}-(?=\d{3})|[ '-]|(?<=^\d\d)\.(?=\d{3})")
_COMMUNE_PREFIXES = 10


def postcode_key(postcode: str) -> str:
    """Drop case, spaces, hyphens, leading zeros and any country prefix, such as that of D-10115."""
    key = postcode.upper().replace(" ", "")
    if not (key.isascii() and key.isalnum()) or key.isalpha():  # most need no tidying
        key = _MARKS.sub("", tidy(postcode).upper())
    return (key.lstrip("0") or "0") if key.isdecimal() else key


def find_postcode(postcode: str, known: Container[str], country: str) -> tuple[str, str]:
    """Give the keys of the postcode and its area, which is its district if only that is known."""
    key = postcode_key(postcode)
    if key in known:
        return key, key
    if country == "US" and key.isdecimal() and len(key) > 6:  # ZIP+4, however it is written
        return key[:-4], key[:-4]
    wider = (postcode_key(district(postcode)), *_wider(key, country))
    return key, next((area for area in wider if area in known), key)


def _wider(key: str, country: str) -> Iterator[str]:
    """List the keys under which GeoNames may have a postcode that it lacks, the nearest first."""
    if country == "AR" and (found := re.fullmatch(r"([A-Z]?(\d{4}))(?:[A-Z]{3})?", key)):
        yield from found.groups()
    elif country == "MT" and (found := re.fullmatch(r"([A-Z]{2,3})\d{2,4}", key)):
        yield found[1]
    elif country == "BR" and re.fullmatch(r"\d{7,8}", key):
        yield key[:-3] + "000"
    elif country == "CN" and re.fullmatch(r"\d{5,6}", key):
        yield key[:-2] + "00"
    elif country == "CL" and re.fullmatch(r"\d{7}", key):
        # A large commune has a run of prefixes, and is listed under the first.
        for step in range(_COMMUNE_PREFIXES):
            yield from (f"{int(key[:3]) - step}{zeros}" for zeros in ("0000", ""))
