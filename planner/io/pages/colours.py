"""Colour-blind readers, and a grey printer, can tell these colours apart."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from planner.io.pages.wording import hours
from planner.model.clock import hhmm
from planner.model.schedule import Window

VIRIDIS = ("#f6df3a", "#90d743", "#35b779", "#21918c", "#31688e", "#443983", "#440154")
ORANGES = ("#fee6ce", "#fdae6b", "#e6550d", "#7f2704")
BLUES = ("#deebf7", "#9ecae1", "#3182bd", "#08306b")
OKABE_ITO = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#222222")
DASHES = ("none", "7 4", "2 4", "10 3 2 3")
MOST_SHADES = 10


@dataclass(frozen=True)
class Swatch:
    fill: str
    label: str = ""

    @property
    def ink(self) -> str:
        """Choose black or white, whichever has the higher WCAG contrast on the fill."""
        light = (np.array(_channels(self.fill)) / 255 + 0.055) / 1.055
        return "#000" if light**2.4 @ [0.2126, 0.7152, 0.0722] > 0.179 else "#fff"


def shade(ramp: Sequence[str], position: float) -> str:
    """Interpolate the colour at a position from 0 to 1 along the ramp."""
    stops = np.linspace(0, 1, len(ramp))
    channels = np.array([_channels(colour) for colour in ramp]).T
    return "#" + "".join(f"{round(np.interp(position, stops, row)):02x}" for row in channels)


def window_swatches(windows: Iterable[Window]) -> dict[str, Swatch]:
    """Shade windows by their `hours`: later is darker. Too many to tell apart share shades."""
    distinct = {hours(w): w for w in sorted(windows, key=lambda w: (w.start, w.end))}
    ordered = list(distinct.values())
    shades = min(len(ordered), MOST_SHADES)
    swatches: dict[str, Swatch] = {}
    for rank in range(shades):
        group = ordered[rank * len(ordered) // shades : (rank + 1) * len(ordered) // shades]
        first, last = hhmm(group[0].start), hhmm(group[-1].start)
        starts = f"starts {first}" if first == last else f"starts {first} to {last}"
        swatch = Swatch(
            shade(VIRIDIS, rank / (shades - 1) if shades > 1 else 0.6),
            hours(group[0]) if len(group) == 1 else starts,
        )
        swatches |= {hours(window): swatch for window in group}
    return swatches


def vehicle_style(number: int) -> tuple[Swatch, str]:
    """Pick a colour and a dash pattern. The patterns take over when the colours run out."""
    turn, colour = divmod(number, len(OKABE_ITO))
    return Swatch(OKABE_ITO[colour]), DASHES[turn % len(DASHES)]


def _channels(colour: str) -> list[int]:
    return list(bytes.fromhex(colour[1:]))
