"""A sheet is a grid of text, before anything is known about its header."""

from collections.abc import Callable, Generator
from dataclasses import dataclass

import pyarrow as pa

TOO_MANY_ROWS = "Split the file, or keep only the last year or two."
TOP_ROWS = 60
"""The header is looked for in this many rows, whose cells also show what a column holds."""


@dataclass(frozen=True)
class Sheet:
    """A sheet is a worksheet, or a text file split on one separator. Each `rows` call restarts."""

    rows: Callable[[], Generator[list[str], None, None]]
    name: str | None = None
    """Only worksheets and DataFrames have a name. Their numbers are typed."""
    columns: Callable[[int, int, list[int]], list[pa.Array] | None] | None = None
    """This reads more quickly, given the header's row number, its width and the places wanted.

    It gives None unless every line below the header is one row of that width.
    """
