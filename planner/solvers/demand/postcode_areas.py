"""The areas of postcodes are estimated from their centres, and points are spread over them.

An area is one or more patches. A patch is a centre, with a reach in each of a few directions.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from planner.model.arrays import Bools, Floats, Ints
from planner.solvers.travel.legs import in_space

_KM_PER_DEGREE = 111.195
_DIRECTIONS = 16
_NEIGHBOURS = 12
_BATCH = 10_000


@dataclass(frozen=True)
class Spreading:
    spacing_rank: int = 4
    """The distance to this neighbour is the local spacing of postcodes."""
    same_place: float = 0.3
    """A neighbour within this share of the spacing is a PO box or a firm, and bounds nothing."""
    lopsided: float = 1.5
    """A patch reaches at most this many times as far one way as the opposite way."""
    open_reach: float = 0.6
    """Where no neighbour bounds it, a patch reaches this share of the spacing."""
    most_km: float = 5.0
    """However empty the country, most people live near the place that names their postcode."""
    stray: float = 4.0
    """A point this many times as far out as three quarters of its postcode's is a mistake."""
    enough_own: int = 20
    """With so many known addresses, a postcode's area is taken from them."""
    most_own: int = 500


SPREADING = Spreading()


@dataclass(frozen=True, eq=False)
class Patches:
    area: Ints
    centre: Floats
    reach: Floats
    """Reaches are in km, with a row for each patch and a column for each direction."""

    def __add__(self, other: "Patches") -> "Patches":
        return Patches(
            np.concatenate([self.area, other.area]),
            np.concatenate([self.centre, other.centre]),
            np.concatenate([self.reach, other.reach]),
        )


def from_neighbours(
    area: Ints, centre: Floats, all_centres: Floats, tuning: Spreading = SPREADING
) -> Patches:
    """Give each centre its Voronoi cell in `all_centres`, cut short at a coast or empty land."""
    from scipy.spatial import KDTree

    area, centre = _distinct(area, centre, tuning)
    sites = pd.unique(all_centres[:, 0] + 1j * all_centres[:, 1])
    sites = np.sort(sites).view(float).reshape(-1, 2)
    reach = np.full((len(area), _DIRECTIONS), tuning.most_km)
    if len(sites) > 1:
        tree = KDTree(in_space(sites, True), balanced_tree=False)
        ranks = list(range(2, min(len(sites), _NEIGHBOURS + 1) + 1))
        for start in range(0, len(area), _BATCH):
            some = centre[start : start + _BATCH]
            near = sites[tree.query(in_space(some, True), ranks)[1]]
            reach[start : start + _BATCH] = _cells(_km(some[:, None], near), tuning)
    return Patches(area, centre, reach)


def from_addresses(area: Ints, point: Floats, tuning: Spreading = SPREADING) -> Patches:
    """Put a small disc around each known address, in the areas that have enough of them."""
    area, point = _distinct(area, point, tuning)
    count = np.bincount(area)[area]
    rank = np.arange(len(area)) - np.searchsorted(area, area)
    kept = (count >= tuning.enough_own) & (rank % (count // tuning.most_own + 1) == 0)
    area, point = area[kept], point[kept]
    radius = _usual_distance(area, point)[1] / np.sqrt(np.bincount(area)[area])
    return Patches(area, point, np.repeat(radius[:, None], _DIRECTIONS, axis=1))


def spread(patches: Patches, area: Ints, draws: Floats) -> Floats:
    """Place a point in each given area, from three numbers in [0, 1). Patches get equal shares."""
    order = np.argsort(patches.area, kind="stable")
    counts = np.bincount(patches.area)
    patch = order[(np.cumsum(counts) - counts)[area] + (draws[:, 0] * counts[area]).astype(int)]
    # One search finds every point's sector: patch p's sectors share out the range p to p + 1.
    size = patches.reach**2 + 1e-12
    share = size / size.sum(axis=1, keepdims=True)
    starts = (np.cumsum(share, axis=1) - share + np.arange(len(share))[:, None]).ravel()
    sector = np.searchsorted(starts, patch + draws[:, 1], side="right") - 1
    within = (patch + draws[:, 1] - starts[sector]) / share.ravel()[sector]
    angle = (sector % _DIRECTIONS + within - 0.5) * 2 * np.pi / _DIRECTIONS
    degrees = patches.reach.ravel()[sector] * np.sqrt(draws[:, 2]) / _KM_PER_DEGREE
    lat, lon = patches.centre[patch].T
    east = degrees * np.sin(angle) / np.cos(np.radians(lat))
    north = np.clip(lat + degrees * np.cos(angle), -90, 90)
    return np.column_stack([north, (lon + east + 180) % 360 - 180])


def middles(patches: Patches, area: Ints) -> Floats:
    """Give the median of each given area's centres."""
    return np.asarray(pd.DataFrame(patches.centre).groupby(patches.area).median().loc[area])


def _cells(neighbours: Floats, tuning: Spreading) -> Floats:
    """Work out reaches from the km north and east to each centre's neighbours, nearest first."""
    distance = np.linalg.norm(neighbours, axis=2)
    spacing = distance[:, min(tuning.spacing_rank, distance.shape[1]) - 1, None]
    angle = np.arange(_DIRECTIONS) * 2 * np.pi / _DIRECTIONS
    along = neighbours @ np.array([np.cos(angle), np.sin(angle)])
    bounds: Bools = (along > 0) & (distance >= tuning.same_place * spacing)[:, :, None]
    halfway = np.full(along.shape, np.inf)
    np.divide(distance[:, :, None] ** 2, 2 * along, out=halfway, where=bounds)
    reach = halfway.min(axis=1)
    # A centre lies amid its postcode, so the inland side tells how far off the shore is.
    reach = np.minimum(reach, tuning.lopsided * np.roll(reach, _DIRECTIONS // 2, axis=1))
    return np.asarray(np.minimum(reach, np.minimum(tuning.open_reach * spacing, tuning.most_km)))


def _distinct(area: Ints, point: Floats, tuning: Spreading) -> tuple[Ints, Floats]:
    """List each area's points once, sorted, and without its strays."""
    rows = pd.DataFrame({"area": area, "lat": point[:, 0], "lon": point[:, 1]}).drop_duplicates()
    rows = rows.sort_values(["area", "lat", "lon"])
    area, point = rows["area"].to_numpy(), rows[["lat", "lon"]].to_numpy()
    distance, usual = _usual_distance(area, point)
    kept = distance <= tuning.stray * usual
    return area[kept], point[kept]


def _usual_distance(area: Ints, point: Floats) -> tuple[Floats, Floats]:
    """Give each point's km from its area's middle, and the upper quartile of those in its area."""
    middle = pd.DataFrame(point).groupby(area).transform("median").to_numpy()
    distance = np.linalg.norm(_km(middle, point), axis=1)
    quartile = pd.Series(distance).groupby(area).quantile(0.75, interpolation="lower")
    return distance, quartile.loc[area].to_numpy()


def _km(origin: Floats, point: Floats) -> Floats:
    """Give the km north and east from the origin to the point."""
    step = (point - origin + 180) % 360 - 180
    step[..., 1] *= np.cos(np.radians(origin[..., 0]))
    return step * _KM_PER_DEGREE
