"""Write CSV in which no text can turn into a formula."""

import csv
import io
import re
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

_FORMULA = re.compile(r"'*\s*[=+\-@]")
_NUMBER = re.compile(r"-\d+(\.\d+)?(e[-+]?\d+)?")


def csv_text(columns: "pd.DataFrame | Mapping[str, Iterable[Any]]") -> str:
    """Text that a spreadsheet would run gets an apostrophe, which we read past."""
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(_cell(name) for name in columns)
    writer.writerows(zip(*(map(_cell, columns[name]) for name in columns), strict=True))
    return out.getvalue()


def unguarded(text: str) -> str:
    """Remove our apostrophe, or the ="0123" by which other software keeps zeros."""
    if text.startswith("'") and _FORMULA.match(text):
        return text[1:]
    quoted = re.fullmatch(r'="([^"]*)"', text)
    return quoted[1] if quoted else text


def _cell(value: object) -> str:
    if isinstance(value, str):
        return "'" + value if _FORMULA.match(value) and not _NUMBER.fullmatch(value) else value
    text = str(value)
    return "" if text in ("None", "nan", "NaT", "<NA>") else text
