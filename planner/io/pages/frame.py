"""Project places onto a map that needs no tile server."""

import math
from copy import copy

import numpy as np

from planner.io.pages.axis import round_step
from planner.model.arrays import Floats, Ints
from planner.solvers.travel.legs import EARTH_KM

WIDTH = 1000
MARGIN = 45
TALLEST, FLATTEST = 1200, 500
CLOSEST = 2.5


class Frame:
    """A map `WIDTH` units wide surrounds (east, north) points. A city needs no finer projection."""

    width = WIDTH

    def __init__(self, points: Floats, geographic: bool) -> None:
        self._geographic = geographic
        self._origin = points[0]
        self._stretch = np.ones(2)
        if geographic:
            squeeze = math.cos(math.radians(float(np.median(points[:, 1]))))
            self._stretch = math.radians(EARTH_KM) * np.array([squeeze, 1.0])
        self._fit(points, math.inf)

    def close_up(self, points: Floats) -> "Frame":
        """Fit the same projection around other points, as close as rounded outlines allow."""
        closer = copy(self)
        closer._fit(points, CLOSEST * self._zoom)
        return closer

    def transform(self, other: "Frame") -> str:
        """Write the SVG transform that fits a drawing to a close-up of its frame."""
        zoom = self._zoom / other._zoom
        x, y = self._shift - zoom * other._shift
        return f"translate({x:.1f} {y:.1f}) scale({zoom:.4f})"

    def place(self, points: Floats) -> Ints:
        return np.rint(self._flat(points) * self._zoom + self._shift).astype(np.int64)

    def line(self, points: Floats) -> str:
        """Draw an SVG path. Rounding to map units is all the thinning that an outline needs."""
        placed = self.place(points)
        steps = np.diff(placed, axis=0)
        moves = " ".join(map(str, steps[steps.any(axis=1)].ravel().tolist()))
        return f"M{placed[0, 0]} {placed[0, 1]}l{moves or '0 0'}"

    def dots(self, points: Floats) -> str:
        """Draw an SVG path of empty strokes, which round caps turn into dots."""
        return "".join(f"M{x} {y}h0" for x, y in np.unique(self.place(points), axis=0).tolist())

    @property
    def scale(self) -> tuple[int, str]:
        length = round_step(WIDTH / 10 / self._zoom)
        return round(length * self._zoom), f"{length:g}{' km' if self._geographic else ''}"

    def _fit(self, points: Floats, most_zoom: float) -> None:
        flat = self._flat(points)
        across, up = np.ptp(flat, axis=0)
        extent = max(across / (WIDTH - 2 * MARGIN), up / (TALLEST - 3 * MARGIN))
        self._zoom = min(most_zoom, 1 / extent if extent > 0 else WIDTH)
        self.height = max(FLATTEST, round(up * self._zoom) + 3 * MARGIN)
        # The bottom margin is doubled, for the scale bar.
        centre = np.array([WIDTH, self.height - MARGIN]) / 2
        self._shift = centre - self._zoom * (flat.min(axis=0) + flat.max(axis=0)) / 2

    def _flat(self, points: Floats) -> Floats:
        offset = points - self._origin
        if self._geographic:
            offset[..., 0] = (offset[..., 0] + 180) % 360 - 180  # Across the date line too.
        return offset * self._stretch * [1, -1]  # A page is measured from its top.
