"""Point out columns that were not read, but look as if they matter."""

import re
from collections.abc import Sequence

from planner.io.orders.slots import is_range
from planner.io.tables import Reading, Table, deciding
from planner.io.tables.headers import squash, words_of

_WINDOW = (
    r"\b(windows?|(time)?slots?|tw|(deliver|delivery|arrival|visit|appointment) (time|hours))\b"
)
_LOOKS = {
    "status": ("a status", r"\bstatus\b|\border state\b"),
    "size": ("a weight", r"\b(weight|wt|kgs?|kilos?|lbs?|grams|tonnes|gewicht|poids|peso)\b"),
    "service": (
        "a duration",
        r"\b(duration|dwell|minutes|mins|dauer)\b"
        r"|\b(service|stop|handling|(un)?loading|job) time\b",
    ),
    "earliest": (
        "a window's start",
        rf"\bearliest\b|\b(start|from|opening) time\b"
        rf"|(?=.*{_WINDOW}).*\b(start|from|begins?|opens?)\b",
    ),
    "latest": (
        "a window's end",
        rf"\b(latest|deadline)\b|\b(end|to|closing) time\b"
        rf"|(?=.*{_WINDOW}).*\b(end|to|until|closes?)\b",
    ),
    "slot": ("a window", _WINDOW),
}
_OTHER_THING = re.compile(r"\b(price|cost|fee|rate|tax|sd|std|width|id|uo ?m|unit$|marital)\b")
_MAY_BE_SLOT = {"time", "when", "preferredtime", "requestedtime", "lieferzeit", "horario"}
_AT_SHOP = re.compile(r"pick[ _-]?up[ _-]?(date|day|time|slot|location|store)", re.IGNORECASE)
_OUTCOMES = {
    deciding.PRIORITY: "Any order may be left out. To read it, set demand.columns.priority.",
    deciding.PICKUP: "Nothing is collected. To read it as a size, set demand.columns.pickup.",
    deciding.STOP_TYPE: "Every row is a delivery. To read it, set demand.columns.type.",
    deciding.WEEK: "Each row is one order, for its own date alone.",
    deciding.VEHICLE: "Any vehicle may serve any order, unless a skills column says otherwise.",
}


def holds_slots(header: str, cells: Sequence[str]) -> bool:
    """A `Delivery Time` may be when the van came, so it is the slot only if it holds ranges."""
    ranges = sum(map(is_range, cells))
    if _key(header) == "slot":
        return not cells or 2 * ranges >= len(cells)
    return squash(header) in _MAY_BE_SLOT and 2 * ranges > len(cells)


def suggested_columns(table: Table) -> dict[str, str]:
    """Suggest entries for `demand.columns` that are safe to draft: so far, a weight as the size."""
    weights = [
        header
        for header in table.unread
        # The weight of one piece would have to be multiplied by the quantity.
        if _key(header) == "size" and not {"unit", "each", "per"} & set(words_of(header))
    ]
    if "size" in table or not weights:
        return {}
    return {"size": max(weights, key=lambda h: len({"total", "gross"} & set(words_of(h))))}


def unread_notes(table: Table, reading: Reading) -> list[str]:
    """Word a warning for each key that an unread column may fit, unless the config settles it."""
    notes = []
    for key, (thing, _) in _LOOKS.items():
        headers = [header for header in table.unread if _key(header) == key]
        if not headers or (key in reading.columns and (key in table or not reading.columns[key])):
            continue
        instead = f" in place of {table.headers[key]!r}" if key in table else ""
        unit = ", and give fleet.capacity in the same unit" if key == "size" else ""
        notes.append(
            f"{deciding.not_read(headers, thing)} To read one{instead}, "
            f"set demand.columns.{key} to {headers[0]!r}{unit}."
        )
    outcomes = dict(_OUTCOMES)
    if "size" in table:
        outcomes[deciding.UNIT] = "If the units differ, write each in its size's cell, as 900 g."
    # Where orders say that they are collected in the shop, the when and where decide nothing.
    unread = [h for h in table.unread if "delivery_method" not in table or not _AT_SHOP.search(h)]
    return notes + deciding.deciding_notes(unread, outcomes)


def _key(header: str) -> str | None:
    words = " ".join(words_of(header[:80]))
    if _OTHER_THING.search(words) or deciding.decides(header) == deciding.PICKUP:
        return None
    return next((key for key, (_, looks) in _LOOKS.items() if re.search(looks, words)), None)
