"""Select the wanted columns from a file's own, and from the attributes in its cells."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

import pyarrow as pa

from planner.io.tables.attributes import attribute_samples, attribute_text, has_attributes
from planner.io.tables.cells import unread_headers
from planner.io.tables.column import Column, Reading
from planner.io.tables.headers import candidates, match_columns
from planner.io.tables.source import Source


@dataclass(frozen=True)
class Selection:
    """Each wanted column that the file has is given a place in the file, and a header."""

    places: Mapping[str, int]
    headers: Mapping[str, str]
    attributes: Mapping[str, str]
    """Each of these columns is only the named attribute of the cells at its place."""
    unread: tuple[str, ...]

    def text(self, at_places: Iterable[pa.Array]) -> dict[str, pa.Array]:
        """Give each column its text, from the cells at its place."""
        return {
            name: attribute_text(text, self.attributes[name]) if name in self.attributes else text
            for name, text in zip(self.places, at_places, strict=True)
        }


def select(
    path: Source,
    headers: Sequence[str],
    samples: Sequence[Sequence[str]],
    all_cells: Callable[[int], Iterable[str]],
    columns: Sequence[Column],
    reading: Reading,
    notes: list[str],
) -> Selection:
    """An attribute counts as a further column, if it could be one that apps add or is named."""
    headers, samples = list(headers), list(samples)
    wanted = [column for column in columns if column.by_apps or reading.columns.get(column.name)]
    within: dict[int, tuple[int, str]] = {}
    others = []
    for place in [p for p, header in enumerate(headers) if wanted and has_attributes(header)]:
        for name, sample in attribute_samples(all_cells(place)).items():
            header = f"{name} ({headers[place]})" if name in headers else name
            if any(_could_be(column, header, sample, reading) for column in wanted):
                within[len(headers)] = place, name
                headers.append(header)
                samples.append(sample)
            else:
                others.append(header)
    found = match_columns(path, headers, samples, columns, reading, notes)
    read = {name: headers[at] for name, at in found.items()}
    return Selection(
        {name: within[at][0] if at in within else at for name, at in found.items()},
        read,
        {name: within[at][1] for name, at in found.items() if at in within},
        unread_headers([*headers, *others], read.values()),
    )


def _could_be(column: Column, header: str, sample: Sequence[str], reading: Reading) -> bool:
    return bool(
        candidates([header], column, reading) or (column.fits and column.fits(header, sample))
    )
