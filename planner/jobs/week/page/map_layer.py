"""A layer colours the zone map, and has the labels that there is room for."""

from collections.abc import Sequence
from dataclasses import dataclass

from planner.io.pages.colours import Swatch
from planner.jobs.week.page.zone_map import ZoneMap

SMALL_TYPE, LARGE_TYPE = 20, 28
"""Type sizes are in map units, as in the style sheet. A small map needs the large type."""
LONGEST_LABEL = 12


@dataclass(frozen=True)
class Paint:
    zone: str
    swatch: Swatch
    caption: str
    tip: str
    stripes: tuple[str, ...] = ()
    """A zone with several colours is striped in them. Its label keeps the swatch's."""


@dataclass(frozen=True)
class Label:
    """A label that is `tight` fits in the small type only."""

    paint: Paint
    text: str
    x: int
    y: int
    tight: bool

    def overlaps(self, other: "Label", size: int) -> bool:
        if abs(self.y - other.y) >= 2.2 * size:
            return False
        letters = sum(max(len(one.text), len(one.paint.caption)) for one in (self, other)) / 2
        return abs(self.x - other.x) < 0.66 * size * letters


@dataclass(frozen=True)
class Layer:
    paints: dict[str, Paint]
    labels: list[Label]


def map_layer(zones: ZoneMap, paints: Sequence[Paint], labelled: int | None = None) -> Layer:
    """Label the first `labelled` paints. Where labels collide, the earlier one stays."""
    labels: dict[str, Label] = {}
    for size in (LARGE_TYPE, SMALL_TYPE):
        for paint in paints[:labelled]:
            if paint.zone in labels or not (shape := zones.shapes.get(paint.zone)):
                continue
            label = Label(paint, shorten(paint.zone), shape.x, shape.y, size == SMALL_TYPE)
            if not any(label.overlaps(other, size) for other in labels.values()):
                labels[paint.zone] = label
    return Layer({paint.zone: paint for paint in paints}, list(labels.values()))


def shorten(name: str) -> str:
    return name if len(name) <= LONGEST_LABEL else name[: LONGEST_LABEL - 1] + "…"
