"""Turn a typed Arrow column into text."""

import re
from contextlib import suppress
from uuid import UUID

import pyarrow as pa
import pyarrow.compute as pc

from planner.io.tables.cells import matches, trimmed

_CONTROL = r"[\x00-\x08\x0b\x0c\x0e-\x1f]"


def arrow_text(values: pa.Array) -> pa.Array:
    """Values become text so that every format is held to the same rules."""
    if isinstance(values, pa.ExtensionArray):
        values = values.storage
    if pa.types.is_dictionary(values.type):
        values = values.dictionary_decode()
    if "binary" in str(values.type) and not pa.types.is_nested(values.type):
        values = _binary_text(values.cast(pa.large_binary()))
    if pa.types.is_timestamp(values.type) and values.type.tz:
        # The text keeps the offset, without which the depot's time could not be told.
        values = values.cast(pa.timestamp("s", values.type.tz), safe=False)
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


def bytes_text(value: bytes) -> str:
    """Decode bytes as text, or else as a UUID if there are 16, or else as hexadecimal digits."""
    with suppress(UnicodeDecodeError):
        if not re.search(_CONTROL, text := value.decode()):
            return text
    return str(UUID(bytes=value)) if len(value) == 16 else value.hex()


def _binary_text(values: pa.Array) -> pa.Array:
    with suppress(pa.ArrowInvalid):
        if not matches(text := values.cast(pa.large_string()).fill_null(""), _CONTROL).any():
            return text
    return pa.array([bytes_text(value or b"") for value in values.to_pylist()], pa.large_string())
