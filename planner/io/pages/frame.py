"""Project places onto a map, which needs no tile server but can lie over one."""

import math
from copy import copy

import numpy as np

from planner.io.pages.axis import round_step
from planner.io.pages.look import PLAIN, Look
from planner.model.arrays import Floats, Ints
from planner.solvers.travel.legs import EARTH_KM

WIDTH = 1000
MARGIN = 45
TALLEST, FLATTEST = 1200, 500
CLOSEST = 2.5
_TILES_ACROSS = 3


class Frame:
    """A map `WIDTH` units wide surrounds (east, north) points. A city needs no finer projection."""

    width = WIDTH

    def __init__(self, points: Floats, geographic: bool, look: Look = PLAIN) -> None:
        self._geographic, self._tiles = geographic, look.tiles if geographic else ""
        self.credit = look.tiles_credit if self._tiles else ""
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

    @property
    def tiles(self) -> list[tuple[str, float, float, float, float]]:
        """Give each Web Mercator tile's address and box. Over a town, the projections agree."""
        if not self._tiles:
            return []
        corners = np.array([[0.0, 0.0], [WIDTH, self.height]])
        (west, north), (east, south) = self._origin + (
            corners - self._shift
        ) / self._zoom / self._stretch * [1, -1]
        level = int(np.clip(round(math.log2(_TILES_ACROSS * 360 / (east - west))), 0, 18))
        count, found = 2**level, []
        top, bottom = (_tile_row(lat, count) for lat in (north, south))
        for x in range(
            math.floor((west + 180) / 360 * count), math.ceil((east + 180) / 360 * count)
        ):
            for y in range(top, bottom + 1):
                ends = np.array([_tile_corner(x + step, y + step, count) for step in (0, 1)])
                start, end = (ends - self._origin) * self._stretch * [
                    1,
                    -1,
                ] * self._zoom + self._shift
                url = self._tiles.replace("{z}", str(level)).replace("{x}", str(x % count))
                url = url.replace("{y}", str(y)).replace("{s}", "a").replace("{r}", "")
                left, upper, width, height = np.append(start, end - start + 0.5).round(1).tolist()
                found.append((url, left, upper, width, height))
        return found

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


def _tile_row(lat: float, count: int) -> int:
    up = math.asinh(math.tan(math.radians(min(max(lat, -85.0), 85.0))))
    return int((1 - up / math.pi) / 2 * count)


def _tile_corner(x: int, y: int, count: int) -> tuple[float, float]:
    return 360 * x / count - 180, math.degrees(math.atan(math.sinh(math.pi * (1 - 2 * y / count))))
