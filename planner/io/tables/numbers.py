"""Parse numbers with decimal points or commas, and any grouping of thousands."""

import math
import re
import unicodedata
from collections.abc import Iterable

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from planner.io.tables.cells import matches, parse_each
from planner.model.arrays import Floats

DOUBTFUL = r"^[-+−(]?[1-9][0-9]{0,2}[.,][0-9]{3}[-)]?$"
"""1,234 and 1.234 are each a thousand in one country and about one in another."""

_PLAIN = r"^-?[0-9]+([.,][0-9]+)?([eE][-+]?[0-9]{1,3})?$"
_FORMS = {
    ".": re.compile(r"(\d*|\d{1,3}(,\d{2,3})*,\d{3})(\.\d*)?(e[-+]?\d+)?"),
    ",": re.compile(r"(\d*|\d{1,3}(\.\d{3})+)(,\d*)?(e[-+]?\d+)?"),
}
_PROOF = {
    ".": r"\.([0-9]{1,2}|[0-9]{4,})$|(^-?0|[0-9]{4}|[, ][0-9]{3})\.[0-9]+$|,[0-9]{3},",
    ",": r",([0-9]{1,2}|[0-9]{4,})$|(^-?0|[0-9]{4}|[. ][0-9]{3}),[0-9]+$|\.[0-9]{3}\.",
}


def decimal_marks(columns: Iterable[pa.Array]) -> set[str]:
    """Find the marks that some cell can only be using as its decimal mark."""
    return {mark for text in columns for mark in _PROOF if matches(text, _PROOF[mark]).any()}


def parse_number(text: str, decimal: str | None = None) -> float:
    """Parse a cell, or give NaN. `decimal` settles 1,234; without it, a lone mark is decimal."""
    text = unicodedata.normalize("NFKC", text).strip().lower().replace("−", "-").replace("–", "-")
    sign = 1
    if negative := re.fullmatch(r"-(.*)|\((.*)\)|(.*)-", text):
        sign, text = -1, negative[negative.lastindex or 0]
    text = re.sub(r"(?<=\d)[ '’](?=\d{3}(\D|$))", "", text.removeprefix("+").strip())
    for mark in (decimal or ("." if "." in text else ","), ".", ","):
        if _FORMS[mark].fullmatch(text) and re.match(r"[.,]?\d", text):
            if re.match(r"0[.,]\d+$", text):
                mark = text[1]
            value = sign * float(text.replace("." if mark == "," else ",", "").replace(",", "."))
            return value if math.isfinite(value) else math.nan
    return math.nan


def parse_numbers(text: pa.Array, decimal: str | None) -> Floats:
    """Parse a column, with NaN where a cell is no number. Only odd cells are left to Python."""
    plain = matches(text, _PLAIN)
    if decimal:
        plain &= ~matches(text, DOUBTFUL)
    values = np.empty(len(text))
    values[plain] = pc.replace_substring(text.filter(plain), ",", ".").cast(pa.float64())
    values[~plain] = parse_each(text.filter(~plain), lambda cell: parse_number(cell, decimal))
    return np.where(np.isfinite(values), values, np.nan)


def parse_degrees(text: pa.Array) -> Floats:
    """Parse latitudes or longitudes, also as 41.84° N or 87°40'48"W. They never have thousands."""
    values = parse_numbers(text, None)
    odd = np.isnan(values)
    values[odd] = parse_each(text.filter(odd), _degrees)
    return values


def _degrees(text: str) -> float:
    number = r"(\d+(?:[.,]\d+)?)"
    found = re.fullmatch(
        rf"([-NSEW]?) ?{number} ?(?:[°º] ?(?:{number} ?['′] ?(?:{number} ?[\"″])?)?)? ?([NSEW]?)",
        text.upper(),
    )
    if not found or (found[1] and found[5]):
        return math.nan
    parts = [parse_number(part or "0") for part in found.groups()[1:4]]
    sign = -1 if (found[1] or found[5]) in ("-", "S", "W") else 1
    return sign * (parts[0] + parts[1] / 60 + parts[2] / 3600)
