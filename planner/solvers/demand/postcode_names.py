"""Find an order's postcode among those of a postal file, however either spells it."""

import re
from collections.abc import Container

from planner.solvers.demand.zone_names import tidy
from planner.solvers.demand.zones.districts import district

_MARKS = re.compile(r"^[A-Z]{1,2}-(?=\d{3})|[ '-]")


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
    wider = postcode_key(district(postcode))
    return key, wider if wider in known else key
