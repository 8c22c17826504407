"""A full postcode belongs to a larger area: its district, or that of its prefix."""

import re

from planner.solvers.demand.zone_names import tidy

_FULL = re.compile(
    r"([A-Z]{1,2}\d[A-Z\d]?) ?\d[A-Z]{2}"  # The United Kingdom
    r"|([A-Z]\d[A-Z]) ?\d[A-Z]\d"  # Canada
    r"|(\d{4}) ?[A-Z]{2}"  # The Netherlands
    r"|([A-Z]\d[\dW]) ?[A-Z\d]{4}"  # Ireland
    r"|(\d{3,5})[ -]\d{2,4}"
)


def district(postcode: str) -> str:
    """Give the outward part, as SE1 of SE1 9XG. Anything but a full postcode stays as it is."""
    name = tidy(postcode)
    found = _FULL.fullmatch(name.upper())
    return next(filter(None, found.groups())) if found else name


def prefix(postcode: str, length: int) -> str:
    """Take the first characters, not counting a space or a hyphen."""
    return re.sub(r"[ -]", "", tidy(postcode))[:length].upper()
