"""Match a file's headers to our columns."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from functools import cache

from planner.io.tables.column import Column, Reading
from planner.io.tables.measures import converts, measure_of
from planner.io.tables.source import Source
from planner.io.tables.usual_names import (
    APP_PREFIX,
    BILLING,
    DATE_WORDS,
    DELIVERY_DATE,
    SHOPIFY,
    UNITS,
    USUAL_NAMES,
)
from planner.model.errors import InputError

_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_COLLECTED = re.compile(r"(pick[ _-]?up|returns?)[ _(]", re.IGNORECASE)
"""A column such as `pickup_kg` is in a capacity's unit, but is not what the vehicle delivers."""
_MAY_LACK = {
    False: ("earliest", "latest", "slot", "skills", "ready"),
    True: ("date", "ordered", "order_id", "zone", "customer", "item", "status", "cancelled"),
}
"""One config names the columns of a history and, borrowed, those of a day's orders."""


def squash(header: str) -> str:
    """Strip a header of its case, accents, spaces and punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", header).casefold()))


def words_of(header: str) -> list[str]:
    """List a header's words in lower case, also where it is written as `totalWeight`."""
    return [word.lower() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", header)]


def is_usual(header: str, name: str) -> bool:
    return squash(_BRACKETS.sub("", header)) in _spellings(Column(name))


def unit_of(header: str) -> float | None:
    """Find the minutes in the unit that a header ends on, as in `service (h)` or `leg_seconds`."""
    words = words_of(header)
    return UNITS.get(words[-1]) if words else None


@cache
def _spellings(column: Column) -> dict[str, int]:
    """Rank each header that stands for the column: lower is better."""
    names = [column.name, *column.aliases, *USUAL_NAMES.get(column.name, ())]
    spellings = [squash(name) for name in names]
    if column.kind == "duration" or column.name in ("earliest", "latest"):
        units = ["", *(unit for unit in UNITS if len(unit) > 1)]
        spellings = [name + unit for name in spellings for unit in units]
    return {name: rank for rank, name in enumerate(dict.fromkeys(spellings))}


def candidates(headers: Sequence[str], column: Column, reading: Reading) -> list[int]:
    """List the places of the headers that could be the column, the likeliest first."""
    loads = {p: h for p, h in enumerate(headers) if column.unit and not _COLLECTED.search(h[:80])}
    if found := [place for place, header in loads.items() if _is_in(header, column.unit)]:
        return sorted(found, key=lambda place: squash(headers[place]) != squash(column.unit))
    if column.name in reading.columns:
        wanted = (reading.columns[column.name] or "").strip()
        exact = [place for place, header in enumerate(headers) if wanted and header == wanted]
        key = squash(wanted)
        named = exact or [p for p, name in enumerate(headers) if key and squash(name) == key]
        plain = (squash(_BRACKETS.sub("", header)) for header in headers)
        named = named or [place for place, name in enumerate(plain) if key and name == key]
        if named or not (wanted and reading.borrowed):
            return named
    found = [place for place, header in loads.items() if converts(measure_of(header), column.unit)]
    if found or (column.unit and column.name not in reading.columns):
        return found
    spellings = _spellings(column)
    if column.name == "order_id":
        keys = [squash(header[:80]) for header in headers]
        numbered = any(key.startswith("order") and key in spellings for key in keys)
        if "name" in keys and not numbered and any(map(SHOPIFY.fullmatch, keys)):
            return [keys.index("name")]
    ranks = {}
    for place, header in enumerate(headers):
        if not header or len(header) > 80 or header in reading.columns.values():
            continue
        own = APP_PREFIX.sub("", header) if column.by_apps else header
        whole, bare = squash(own), squash(_BRACKETS.sub("", own))
        if whole in spellings or bare in spellings:
            ranks[place] = (spellings.get(whole, spellings.get(bare, 0)), whole not in spellings)
        elif column.name == "date" and DELIVERY_DATE.search(bare):
            ranks[place] = (spellings["orderdate"] - 1, True)
        elif column.name == "date" and DATE_WORDS.search(whole):
            ranks[place] = (len(spellings), True)
    return sorted(ranks, key=ranks.__getitem__)


def _is_in(header: str, unit: str) -> bool:
    plain = unicodedata.normalize("NFKD", header[:80])
    words = re.findall(r"[A-Z]?[a-z]+\d*|[A-Z]+\d*(?![a-z])", plain)
    rate = "per" in map(str.lower, words) or "/" in plain
    names = [header, _BRACKETS.sub("", header), *([] if rate else words[-1:])]
    return squash(unit) in map(squash, names)


def match_columns(
    path: Source,
    headers: Sequence[str],
    samples: Sequence[Sequence[str]],
    columns: Sequence[Column],
    reading: Reading,
    notes: list[str],
) -> dict[str, int]:
    """Find the place of each column that the file has. `samples` has each one's first cells."""
    places: dict[str, int] = {}
    own_names = {squash(column.name) for column in columns}
    for column in columns:
        found = candidates(headers, column, reading)
        if column.name not in reading.columns:
            # Another column's own name, or its pick, is never an alias of this one.
            others = own_names - {squash(column.name)}
            found = [p for p in found if p not in places.values()]
            found = [p for p in found if squash(headers[p]) not in others]
        if found:
            places[column.name] = _choose(path, headers, samples, column, found, reading, notes)
    free = [
        place for place, header in enumerate(headers) if header and place not in places.values()
    ]
    for column in (column for column in columns if column.name not in places):
        named = reading.columns.get(column.name, "")
        if column.fits and (named == "" or (named and reading.borrowed)):
            found = [p for p in free if column.fits(headers[p], list(filter(None, samples[p])))]
            if found:
                places[column.name] = _choose(path, headers, samples, column, found, reading, notes)
    for column in columns:
        if column.name not in places and _is_needed(column, places, reading):
            raise _missing(path, headers, column, reading)
    return places


def _is_needed(column: Column, places: Mapping[str, int], reading: Reading) -> bool:
    """Another file may lack the date or the id, but to lose sizes would change the routes."""
    may_lack = column.optional or column.name in _MAY_LACK[reading.borrowed]
    if reading.columns.get(column.name) and not may_lack:
        return True
    return column.required and not any(name in places for name in column.unless)


def _choose(
    path: Source,
    headers: Sequence[str],
    samples: Sequence[Sequence[str]],
    column: Column,
    found: list[int],
    reading: Reading,
    notes: list[str],
) -> int:
    paying = [place for place in found if BILLING.search(squash(headers[place]))]
    if column.name == "zone" and paying != found:
        found = [place for place in found if place not in paying]
    elif column.name == "zone" and "zone" not in reading.columns:
        notes.append(
            f"{path.name}: took {headers[found[0]]!r} as the zone, for want of a shipping "
            "address. Orders that went elsewhere are in the wrong zone: export that address too."
        )
    best = found[0]
    if squash(headers[best]) != squash(column.name):
        best = next((place for place in found if any(samples[place])), best)
    if column.minor:
        return best
    twins = [place for place in found if headers[place] == headers[best]]
    if any(samples[twin] != samples[best] for twin in twins):
        raise InputError(f"{path}: two columns are called {headers[best]!r}. Rename one of them.")
    rivals = [headers[place] for place in found if place not in twins]
    if rivals and column.unit:
        notes.append(
            f"{path.name}: took {headers[best]!r} for {column.unit}, and not {rivals[0]!r}."
        )
    elif rivals and (column.name == "date" or squash(headers[best]) != squash(column.name)):
        cure = reading.cure(f"columns.{column.name}", "its header", f"Call it {column.name}.")
        notes.append(
            f"{path.name}: took {headers[best]!r} as the {column.name} column, and not "
            f"{' or '.join(map(repr, rivals))}. Is another one meant? {cure}"
        )
    return best


def _missing(path: Source, headers: Sequence[str], column: Column, reading: Reading) -> InputError:
    wanted = reading.columns.get(column.name) or column.name
    named = [header[:40] for header in headers if header]
    listed = ", ".join(named[:30]) + (", ..." if len(named) > 30 else "")
    if column.unit:
        return InputError(
            f"{path}: the fleet's capacity names {column.unit}, but no column has that name or "
            f"unit. It has: {listed}. Call one '{column.unit}' or 'Load ({column.unit})', or "
            "change fleet.capacity."
        )
    close = get_close_matches(wanted, named, 1)
    hint = f" Is it {close[0]!r}?" if close else ""
    cure = reading.cure(
        f"columns.{column.name}",
        "the header of the right column, or rename that column",
        f"Add the column, or rename one to {column.name}.",
    )
    return InputError(f"{path}: there is no {wanted!r} column. It has: {listed}.{hint} {cure}")
