"""A shop's apps keep their values in one cell of an order, as lines of `name: value`."""

import re
from collections.abc import Iterable

import pyarrow as pa

from planner.io.tables.cells import distinct
from planner.io.tables.headers import squash
from planner.io.tables.sheet import TOP_ROWS

_HEADER = re.compile(r"(note|order|cart|custom)attributes|additionaldetails")
_LINE = re.compile(r"\s*([^\d\s:][^:]{0,59}?)\s*:\s*(.*?)\s*")
_OBJECT = re.compile(r"""["'](?:name|key)["']: ?["']([^"']*)["'], ?["']value["']: ?["']([^"']*)""")
"""Shopify's API gives the attributes as a list of objects."""


def has_attributes(header: str) -> bool:
    return bool(_HEADER.fullmatch(squash(header)))


def attribute_samples(cells: Iterable[str]) -> dict[str, list[str]]:
    """Give the first values of each attribute, under the first spelling of its name."""
    spellings: dict[str, str] = {}
    samples: dict[str, list[str]] = {}
    for cell in dict.fromkeys(cells):
        for name, value in _attributes(cell):
            if name not in spellings:
                spellings[name] = spellings.setdefault(squash(name), name)
            if len(sample := samples.setdefault(spellings[name], [])) < TOP_ROWS:
                sample.append(value)
    return samples


def attribute_text(text: pa.Array, name: str) -> pa.Array:
    """Take one attribute out of each cell, however its name is spelt."""
    cells, index = distinct(text)
    key = squash(name)
    values = [next((v for n, v in _attributes(cell) if squash(n) == key), "") for cell in cells]
    return pa.array(values, pa.large_string()).take(index)


def _attributes(cell: str) -> list[tuple[str, str]]:
    lines = map(_LINE.fullmatch, re.split(r"[\r\n]+|; | \| ", cell))
    pairs = _OBJECT.findall(cell) or [found.groups() for found in lines if found]
    return [(name, value.replace("\\", "")) for name, value in pairs if value]
