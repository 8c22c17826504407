"""A GeoNames postal file has tabs, no header, and a row for each place in a postcode."""

import io
import re
import zipfile
import zlib
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from planner.model.arrays import Floats, Records
from planner.model.errors import InputError
from planner.model.limits import MAX_WORKBOOK_BYTES, check_limit
from planner.model.listing import some

HOME = "https://download.geonames.org/export/zip"
MAX_BYTES = MAX_WORKBOOK_BYTES

_COUNTRY, _CODE, _LAT, _LON = 0, 1, 9, 10
_CURE = f"Set demand.postcodes to one country's file from {HOME}/, or to a code such as US."


class PostalFile(NamedTuple):
    """Only the rows that have a point are kept."""

    country: str
    codes: Records
    points: Floats


def read_postal_file(path: Path) -> PostalFile:
    try:
        check_limit(path, "bytes", path.stat().st_size, MAX_BYTES, _CURE)
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: it cannot be read: {error.strerror}. {_CURE}") from None
    return parse_postal_file(content, path)


def parse_postal_file(content: bytes, name: object) -> PostalFile:
    """`content` is the text, or the zip file that holds it."""
    if content.startswith(b"PK"):
        content = _unzipped(content, name)
    lines = pa.array(
        re.split(r"\r\n?|\n", content.decode("utf-8-sig", "replace")), pa.large_string()
    )
    filled = pc.not_equal(pc.utf8_trim_whitespace(lines), "")
    rows = np.flatnonzero(filled.to_numpy(zero_copy_only=False)) + 1
    cells = pc.split_pattern(lines.filter(filled), "\t")
    for row in rows[pc.list_value_length(cells).to_numpy() <= _LON][:1]:
        raise InputError(
            f"{name}, row {row}: this is not a row of a GeoNames postal file, which has 12 cells "
            f"with tabs between them. {_CURE}"
        )
    country, codes, lat, lon = (
        pc.utf8_trim_whitespace(pc.list_element(cells, at)) for at in (_COUNTRY, _CODE, _LAT, _LON)
    )
    points = np.column_stack([_degrees(lat), _degrees(lon)])
    for row in rows[(np.abs(points) > (90, 180)).any(axis=1)][:1]:
        raise InputError(
            f"{name}, row {row}: cells 10 and 11 must be a latitude and a longitude, "
            "such as 41.88 and -87.63. Correct the row, or remove it."
        )
    countries = sorted(pc.unique(country).to_pylist())
    if len(countries) > 1:
        raise InputError(
            f"{name}: it has several countries ({some(countries)}), whose postcodes may be "
            f"alike. {_CURE}"
        )
    placed = ~np.isnan(points).any(axis=1) & points.any(axis=1)
    if not placed.any():
        raise InputError(f"{name}: it has no postcode with a place. {_CURE}")
    return PostalFile(countries[0], codes.to_numpy(zero_copy_only=False)[placed], points[placed])


def _degrees(cells: pa.Array) -> Floats:
    """An empty cell gives NaN, and one that is no number gives infinity."""
    sound = pc.match_substring_regex(cells, r"^-?\d+(\.\d*)?([eE]-?\d+)?$")
    text = pc.if_else(sound, cells, pc.if_else(pc.equal(cells, ""), "nan", "inf"))
    return np.asarray(pc.cast(text, pa.float64()))


def _unzipped(content: bytes, name: object) -> bytes:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = [
                member
                for member in archive.infolist()
                if not member.is_dir()
                and not Path(member.filename).name.lower().startswith(("readme", "."))
            ]
            if len(members) != 1:
                raise InputError(f"{name}: it holds {len(members)} postal files, not one. {_CURE}")
            check_limit(name, "bytes unpacked", members[0].file_size, MAX_BYTES, _CURE)
            with archive.open(members[0]) as file:
                return file.read(members[0].file_size)
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError) as error:
        raise InputError(f"{name}: this zip file cannot be unpacked ({error}). {_CURE}") from None
