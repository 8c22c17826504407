"""Read driving times and distances between named places, from a list of pairs or a square."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from planner.io.tables import (
    Column,
    Source,
    read_cells,
    read_table,
    row_name,
)
from planner.io.tables.headers import unit_of
from planner.io.tables.numbers import parse_number
from planner.io.tables.times import parse_duration
from planner.model.arrays import Floats, Ints
from planner.model.errors import InputError
from planner.solvers.demand.zone_names import match_zones, tidy

DEPOT = "depot"

FROM = Column("from", aliases=("origin", "source", "from place", "from zone", "from id"))
TO = Column("to", aliases=("destination", "target", "to place", "to zone", "to id"))
_KM_IN = {
    **dict.fromkeys(("km", "kms", "kilometres", "kilometers"), 1.0),
    **dict.fromkeys(("m", "metre", "meter", "metres", "meters"), 0.001),
    **dict.fromkeys(("mi", "mile", "miles"), 1.609344),
    **dict.fromkeys(("yd", "yards"), 0.0009144),
    **dict.fromkeys(("ft", "feet"), 0.0003048),
}
_TIMES = ("time", "duration", "travel time", "driving time", "drive time")
_LENGTHS = ("distance", "dist", "length", "distance in", "travel distance", "driving distance")
MINUTES = Column(
    "minutes",
    "duration",
    aliases=(*_TIMES, "seconds", "hours", *(f"{name} {unit}" for name in _TIMES for unit in "sh")),
    blank=True,
    least=0,
)
DISTANCE = Column(
    "distance",
    "number",
    required=False,
    aliases=(*_LENGTHS, *(f"{name} {unit}" for name in ("", *_LENGTHS) for unit in _KM_IN)),
    least=0,
)


@dataclass(frozen=True, eq=False)
class Pairs:
    """Each pair that a file lists has one figure, which is NaN where its cell is empty."""

    path: Source
    names: list[str]
    origin: Ints
    """`origin` and `destination` index `names`."""
    destination: Ints
    value: Floats
    km: float | None = None
    """The unit of distances is this many km, where the file names one."""

    def in_km(self) -> "Pairs":
        return replace(self, value=self.value * self.km, km=1.0) if self.km else self

    def lacks(self, places: Sequence[str]) -> list[str]:
        """List the places that are never a start, or never an end."""
        names = np.array(match_zones(self.names, places), dtype=object)
        present = set(names[np.unique(self.origin)]) & set(names[np.unique(self.destination)])
        return [place for place in places if place not in present]

    def between(self, places: Sequence[str]) -> Floats:
        """Build a matrix from row to column, with NaN for no figure, and a zero diagonal."""
        number = {place: at for at, place in enumerate(places)}
        index = np.array([number.get(name, -1) for name in match_zones(self.names, places)])
        origin, destination = index[self.origin], index[self.destination]
        wanted = (origin >= 0) & (destination >= 0) & (origin != destination)
        origin, destination, value = origin[wanted], destination[wanted], self.value[wanted]
        square = np.full((len(places), len(places)), np.nan)
        square[origin, destination] = value
        for at in np.flatnonzero(~np.isclose(square[origin, destination], value, equal_nan=True)):
            raise InputError(
                f"{self.path}: {places[origin[at]]} to {places[destination[at]]} is given twice, "
                "with different figures. Keep one."
            )
        given = ~np.isnan(square)
        if len(places) > 2 and not (given & given.T).any():
            raise InputError(
                f"{self.path}: no pair of places has a figure in both directions. "
                "Give both, even where they are the same: an empty cell means no road."
            )
        np.fill_diagonal(square, 0)
        return square


def read_matrix(
    path: Source, distance_path: Source | None, geographic: bool = True, depot: str = DEPOT
) -> tuple[Pairs, Pairs | None]:
    """Read the minutes, and the distances if either file has them.

    Distances become km if `geographic`. Otherwise they are in the unit of x and y already.
    """
    cells, rows = read_cells(path)
    if _is_square(cells, depot):
        minutes, distance = _square(path, cells, rows, depot, durations=True), None
    else:
        minutes, distance = _listed(path, depot)
    if distance_path:
        distance = _square(distance_path, *read_cells(distance_path), depot, durations=False)
    return minutes, distance.in_km() if distance and geographic else distance


def _km_in(header: str) -> float | None:
    """Return the km in the unit that a header ends on, as in `distance (m)` or `DistanceMiles`."""
    words = re.findall(r"[A-Z]?[a-z]+|[A-Z]+", header)
    return _KM_IN.get(words[-1].lower()) if words else None


def _is_square(cells: list[list[str]], depot: str) -> bool:
    return bool(cells) and depot.lower() in (cell.lower() for cell in cells[0][1:])


def _listed(path: Source, depot: str) -> tuple[Pairs, Pairs | None]:
    try:
        table = read_table(path, [FROM, TO, MINUTES, DISTANCE])
    except InputError as error:
        raise InputError(
            f"{error} A matrix is a list with the columns from, to, minutes and distance, or a "
            f"square with the places along its top and down its side. One place is '{depot}'."
        ) from None
    names, index = np.unique(np.concatenate([table["from"], table["to"]]), return_inverse=True)
    origin, destination = np.split(index, 2)
    minutes, distance = (
        Pairs(path, names.tolist(), origin, destination, table.get(column, math.nan))
        for column in ("minutes", "distance")
    )
    if "distance" not in table:
        return minutes, None
    km = _km_in(table.units.get("distance", "")) or _km_in(table.headers["distance"])
    return minutes, replace(distance, km=km)


def _square(
    path: Source, cells: list[list[str]], rows: Sequence[int], depot: str, durations: bool
) -> Pairs:
    if not _is_square(cells, depot):
        raise InputError(
            f"{path}: this must be a square, with each place once along its top and once down "
            f"its side. One place is '{depot}'."
        )
    columns = [at for at, cell in enumerate(cells[0]) if at and cell]
    heads = [cells[0][at] for at in columns]
    names, values = list(heads), []
    corner = cells[0][0]
    unit = (unit_of(corner) if durations else None) or 1.0
    for row, number in zip(cells[1:], rows[1:], strict=True):
        if any(cell for cell in row[columns[-1] + 1 :]):
            raise InputError(f"{path}, row {number}: it has more cells than the header has places.")
        names.append(row[0])
        for at, head in zip(columns, heads, strict=True):
            cell = row[at] if at < len(row) else ""
            value = parse_number(cell) * unit
            value = parse_duration(cell) if durations and math.isnan(value) else value
            if tidy(cell) and not value >= 0:
                raise InputError(
                    f"{path}, row {row_name(path, number)}: '{cell}', from {names[-1]} to {head}, "
                    "is not a number of 0 or more. Correct it, or leave the cell empty if there "
                    "is no road."
                )
            values.append(value)
    origin, destination = np.divmod(np.arange(len(values)), len(heads))
    km = None if durations else _km_in(corner)
    return Pairs(path, names, origin + len(heads), destination, np.array(values), km)
