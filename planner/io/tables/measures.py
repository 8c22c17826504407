"""Find the unit of a weight or a volume in a header or a cell, and convert it."""

import math
import re
import unicodedata
from collections.abc import Sequence

import pyarrow as pa
import pyarrow.compute as pc

_POUND, _FOOT = 453.59237, 30.48
_IN_GRAMS = {
    "g gram grams gramme grammes": 1.0,
    "kg kgs kilo kilos kilogram kilograms": 1e3,
    "t tonne tonnes metricton metrictons": 1e6,
    "lb lbs pound pounds": _POUND,
    "oz ounce ounces": _POUND / 16,
}
_IN_MILLILITRES = {
    "ml cm3": 1.0,
    "l ltr litre litres liter liters dm3": 1e3,
    "m3 cbm cubicmetre cubicmetres cubicmeter cubicmeters": 1e6,
    "ft3 cuft cft cubicft cubicfoot cubicfeet": _FOOT**3,
}
_KINDS = [
    {name: size for names, size in kind.items() for name in names.split()}
    # A fluid ounce differs between countries, and is listed so as not to pass for a weight.
    for kind in (_IN_GRAMS, _IN_MILLILITRES, {"floz": 1.0})
]
_ALSO_OTHER_THINGS = {"g", "t", "l", "ml", "pound", "pounds"}
_LOAD = {"weight", "wt", "mass", "load", "size", "volume", "vol", "gewicht", "poids", "peso"}
_WORDED = r"^(?P<figure>.*[0-9])\pZ*(?P<unit>[a-df-zA-DF-Z][\pL\pZ.^]*[3³]?)$"


def measure_of(header: str) -> str:
    """Find the unit that a header ends on, as in `Weight (g)` or `volume_cu_ft`, or give ""."""
    words = _words(header)
    if "per" in words or "/" in header:
        return ""
    for unit in ("".join(words[-2:]), "".join(words[-1:])):
        sure = unit not in _ALSO_OTHER_THINGS or len(words) == 1 or _LOAD & set(words)
        if sure and any(unit in kind for kind in _KINDS):
            return unit
    return ""


def ratio(unit: str, wanted: str) -> float:
    """Count how many of `wanted` make one `unit`, or give NaN if they measure different things."""
    one, other = ("".join(_words(name)) for name in (unit, wanted))
    sizes = (kind[one] / kind[other] for kind in _KINDS if one in kind and other in kind)
    return 1.0 if one == other else next(sizes, math.nan)


def converts(unit: str, capacity: str) -> bool:
    return bool(unit) and ratio(unit, measure_of(capacity)) > 0


def split_units(text: pa.Array) -> tuple[pa.Array, pa.Array]:
    """Split "900 g" into its figure and its unit, which is "" where a cell has none."""
    found = pc.extract_regex(text, _WORDED)
    figures, units = (pc.struct_field(found, name) for name in ("figure", "unit"))
    return pc.coalesce(figures, text), units.fill_null("")


def holds_loads(capacity: str, header: str, cells: Sequence[str]) -> bool:
    """Tell whether a column such as `Weight` has a unit of the capacity's kind in most cells."""
    units = split_units(pa.array(cells, pa.string()))[1].to_pylist()
    fitting = sum(converts(unit, capacity) for unit in units)
    return bool(_LOAD & set(_words(header))) and 2 * fitting > len(cells)


def _words(text: str) -> list[str]:
    plain = unicodedata.normalize("NFKD", text[:80]).replace("^", "")
    return [word.lower() for word in re.findall(r"[A-Z]?[a-z]+\d*|[A-Z]+\d*(?![a-z])", plain)]
