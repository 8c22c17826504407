"""Write a zone's postcodes as a booking system matches them, so that they can be pasted in."""

import logging
import re
from collections.abc import Iterable, Mapping, Sequence

from planner.model.booking_system import WOOCOMMERCE, BookingSystem
from planner.model.listing import some
from planner.solvers.demand.zones.districts import district

_PART = re.compile(r"[A-Z]{1,2}\d[A-Z\d]?( \d[A-Z]?)?|([A-Z]{1,3}[ -]?)?\d[\d -]+\d ?[A-Z]?")
"""A name like this is taken for a postcode or the start of one, unlike North or Zone 2."""
_DISTRICT = re.compile(r"[A-Z]{1,2}\d[A-Z\d]?")
_SPACED = re.compile(r"[A-Z]{1,2}\d[A-Z\d]? \d[A-Z\d]{0,2}|\d{4} [A-Z]{1,2}")
"""A British, Canadian or Dutch postcode looks like this, up to some point after its space."""


def postcode_lists(
    postcodes: Mapping[str, Sequence[str]], system: BookingSystem | None, prefixes: bool
) -> dict[str, str]:
    """Give the text for each zone. With `prefixes`, a name stands for all that begin with it."""
    if system is None:
        return {zone: ", ".join(codes) for zone, codes in postcodes.items()}
    patterns, between = (_woocommerce, "\n") if system == WOOCOMMERCE else (_zapiet, ",")
    lists, lacking = {}, []
    for zone, codes in postcodes.items():
        known = [code for code in map(str.upper, codes) if prefixes or _is_postcode(code)]
        lists[zone] = between.join(each for code in known for each in patterns(code, prefixes))
        if not known or len(known) < len(codes):
            lacking.append(zone)
    if lacking:
        logging.getLogger("planner").warning(
            f"{len(lacking)} zone(s) are not made of postcodes alone: {some(lacking)}. "
            f"Give {system.title} the rest of their areas by hand."
        )
    return lists


def postcodes_text(lists: Mapping[str, str]) -> str:
    """A spreadsheet puts quotes around a copied cell of several lines, so this is plain text."""
    return "\n".join(f"Zone {zone}\n{text}\n" for zone, text in lists.items())


def _is_postcode(code: str) -> bool:
    return bool(_PART.fullmatch(code)) or district(code) != code


def _woocommerce(code: str, prefix: bool) -> Iterable[str]:
    """An entry matches a whole postcode, unless it ends in a star. A space before that counts."""
    if prefix:
        return (f"{start}*" for start in _spellings(code))
    if _DISTRICT.fullmatch(code):
        return [f"{code} *"]
    if district(code) != code:
        return [re.sub("[ -]", "", code)]
    # Digits may be a whole postcode, or the start of one such as 1012 AB or 60614-1234.
    return [code, f"{code}*"] if code.isdecimal() else [f"{code}*"]


def _zapiet(code: str, prefix: bool) -> Iterable[str]:
    """An entry matches every postcode that begins with it, and an underscore is a space."""
    if prefix:
        return (start.replace(" ", "_") for start in _spellings(code))
    if _DISTRICT.fullmatch(code):
        return [f"{code}_"]
    outward = district(code)
    if outward != code and code.isalnum():
        return [f"{outward} {code.removeprefix(outward)}"]
    return [code]


def _spellings(prefix: str) -> list[str]:
    """A prefix does not count spaces, so E16 is the start of both E16 1AA and E1 6AN."""
    spaced = (f"{prefix[:at]} {prefix[at:]}" for at in range(1, len(prefix)))
    return [prefix, *filter(_SPACED.fullmatch, spaced)]
