"""The wanted columns of a file are held as text, whatever its format."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from planner.model.arrays import Bools, Floats, Ints

_NO_VALUE = ("", "-", "–", "—", "?", "na", "n/a", "n.a.", "nan", "nat", "null", "none", "#n/a")


@dataclass(frozen=True, eq=False)
class Cells:
    """`text` holds an Arrow array of trimmed strings for each column, under our name for it."""

    text: Mapping[str, pa.Array]
    headers: Mapping[str, str]
    rows: Ints
    overlong: Bools
    """These rows have more cells than the header, so values may stand in the wrong columns."""
    typed: bool
    """A typed format stores numbers as numbers, so a point is always a decimal point."""
    units: Mapping[str, str]
    """A row of units below the header gives these units."""
    unread: tuple[str, ...] = ()
    """No column was read from these headers."""


def unread_headers(headers: Sequence[str], read: Collection[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(header for header in headers if header and header not in read))


def trimmed(text: pa.Array) -> pa.Array:
    return pc.utf8_trim(text, " \t\r\n\0\x1a\xa0\u2009\u200b\u200e\u200f\u202f\u3000\ufeff")


def flags(mask: pa.Array) -> Bools:
    return np.asarray(mask.to_numpy(zero_copy_only=False), dtype=bool)


def matches(text: pa.Array, pattern: str) -> Bools:
    return flags(pc.match_substring_regex(text, pattern))


def no_value(text: pa.Array) -> Bools:
    """Mark cells that are empty or say so. Do not use it on text, where NA can be a name."""
    return flags(pc.is_in(pc.utf8_lower(text), pa.array((*_NO_VALUE, "\\n"))))


def distinct(text: pa.Array) -> tuple[list[str], Ints]:
    """Return the different values, and for each cell the index of its own."""
    encoded = text.dictionary_encode()
    return encoded.dictionary.to_pylist(), encoded.indices.to_numpy()


def parse_each(text: pa.Array, parse: Callable[[str], float]) -> Floats:
    """Parse every different value once: columns repeat themselves, and Python is slow."""
    values, index = distinct(text)
    return np.array([parse(value) for value in values], dtype=float)[index]
