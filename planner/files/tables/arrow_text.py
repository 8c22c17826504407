"""A typed Arrow column as text."""

import pyarrow as pa
import pyarrow.compute as pc

from planner.files.tables.cells import trimmed


def arrow_text(values: pa.Array) -> pa.Array:
    """Values as text, so that every format is held to the same rules."""
    if pa.types.is_timestamp(values.type) and values.type.tz:
        values = pc.local_timestamp(values)
    if pa.types.is_duration(values.type):
        seconds = values.cast(pa.duration("us"), safe=False).cast(pa.int64()).cast(pa.float64())
        values = pc.binary_join_element_wise(pc.divide(seconds, 1e6).cast(pa.string()), "s", "")
    if pa.types.is_floating(values.type):
        values = pc.if_else(pc.is_nan(values), None, values)
        # Whole numbers are often ids, which Arrow would write with an exponent.
        whole = pc.and_(pc.equal(pc.floor(values), values), pc.less(pc.abs(values), 1e15))
        digits = values.cast(pa.int64(), safe=False).cast(pa.string())
        values = pc.if_else(whole, digits, values.cast(pa.string()))
    return trimmed(values.cast(pa.large_string()).fill_null(""))
