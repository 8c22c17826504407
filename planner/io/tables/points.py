"""Read a latitude and a longitude that share one cell."""

import re
from collections.abc import Sequence

import pyarrow as pa
import pyarrow.compute as pc

from planner.io.tables.cells import matches
from planner.io.tables.headers import words_of

_DEGREES = r"""[-+−]?\d{1,3}(?:[.,]\d+)?(?: ?[°º][\d.'′"″ ]*?)?(?: ?[NSEW])?"""
_POINT = rf"^(?i:point ?)?[(\[]? ?(?P<first>{_DEGREES}) ?[,;/| ] ?(?P<second>{_DEGREES}) ?[)\]]?$"
_ELSEWHERE = {
    *("pickup", "pick", "origin", "from", "start", "depot", "warehouse", "store", "shop"),
    *("billing", "driver", "time", "hours"),
}


def holds_points(header: str, cells: Sequence[str]) -> bool:
    """Tell whether a column gives the stop's place, with two precise figures in most cells."""
    found = filter(None, (re.match(_POINT, cell) for cell in cells))
    precise = sum(all(re.search(r"[.,]\d\d|[°º]", end) for end in x.groups()) for x in found)
    return 2 * precise > len(cells) and not _ELSEWHERE & set(words_of(header))


def one_axis(text: pa.Array, header: str, axis: str) -> pa.Array:
    """Take the `lat` or the `lon` of each cell. The latitude comes first unless a sign says not."""
    found = pc.extract_regex(text, _POINT)
    first, second = (pc.struct_field(found, name).fill_null("") for name in ("first", "second"))
    lon_first = matches(text, "(?i)^point") | matches(first, "[EW]$")
    lon_first |= bool(re.search(r"(lon|lng|long|longitude)[\W_]*lat", header, re.IGNORECASE))
    return pc.if_else(pa.array(lon_first == (axis == "lon")), first, second)
