"""Put Unix times, and times with an offset from UTC, on the clock of a given time zone."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from planner.io.tables.cells import matches, parse_each
from planner.model.arrays import Floats, Records

UNIX = r"^([0-9]{9,10}|[0-9]{12,13})([.,][0-9]+)?$"
"""A Unix time counts seconds or milliseconds since 1970."""
_OFFSET = (
    r"(?i):\d\d(?:[.,]\d+)? ?(?:[ap]m ?)?(?P<offset>z|(?:utc|gmt)? ?[+-]\d\d(?::?\d\d)?|utc|gmt)$"
)


def offsets(text: pa.Array) -> Floats:
    """Find each cell's minutes ahead of UTC, or NaN where it does not say. A Unix time has 0."""
    written = pc.struct_field(pc.extract_regex(text, _OFFSET), "offset").fill_null("")
    return np.where(matches(text, UNIX), 0.0, parse_each(written, _minutes))


def _minutes(offset: str) -> float:
    if not offset:
        return np.nan
    digits = "".join(filter(str.isdigit, offset)).ljust(4, "0")
    return (-1 if "-" in offset else 1) * (60 * int(digits[:2]) + int(digits[2:]))


def on_local_clock(stamps: Records, ahead: Floats, time_zone: str) -> Records:
    """Convert stamps to the time zone. Those whose offset is NaN are taken to be in it already."""
    known = ~np.isnan(ahead) & (stamps >= np.datetime64("1970")) & (stamps < np.datetime64("2200"))
    utc = stamps[known] - ahead[known].astype(np.int64).astype("timedelta64[m]")
    local = stamps.copy()
    local[known] = pd.DatetimeIndex(utc, tz="UTC").tz_convert(time_zone).tz_localize(None)
    return local


def local_dates(stamps: Records, text: pa.Array, time_zone: str | None) -> Records:
    """Convert dates to the time zone, if there is one. A column of midnights holds whole days."""
    if not time_zone or not (stamps > stamps.astype("datetime64[D]")).any():
        return stamps
    return on_local_clock(stamps, offsets(text), time_zone)
