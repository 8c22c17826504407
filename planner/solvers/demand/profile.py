"""A profile describes an average week of demand, or an average cycle of several."""

import math
from dataclasses import dataclass

import numpy as np

from planner.model.arrays import Floats
from planner.model.demand import Demand, Grid, Orders
from planner.solvers.travel.legs import EARTH_KM


@dataclass(frozen=True, eq=False)
class Profile:
    """Arrays have an entry for each zone. `weekly_high` is the 95% quantile of a week's orders."""

    weekly_mean: float
    weekly_high: float
    share: Floats
    centre: Floats
    service: Floats
    area: float


def profile(demand: Demand, zone_count: int, geographic: bool = False) -> Profile:
    source = demand.source
    if isinstance(source, Grid):
        return _of_grid(demand, source)
    return _of_orders(demand, source, zone_count, geographic)


def poisson_volumes(mean: float) -> tuple[Floats, Floats]:
    """List every volume that is at all likely, and the chance of at most that many."""
    from scipy.special import pdtr

    reach = 7 * math.sqrt(mean) + 10
    volumes = np.arange(max(0, math.floor(mean - reach)), math.ceil(mean + reach), dtype=float)
    return volumes, pdtr(volumes, mean)


def grid_corners(grid: Grid) -> Floats:
    rows, columns = np.divmod(np.arange(grid.rows * grid.columns), grid.columns)
    return np.column_stack([columns, rows]) * float(grid.cell)


def _of_grid(demand: Demand, grid: Grid) -> Profile:
    zones, mean = grid.rows * grid.columns, grid.customers * demand.scale * demand.weeks
    volumes, at_most = poisson_volumes(mean)
    return Profile(
        weekly_mean=mean,
        weekly_high=float(volumes[np.searchsorted(at_most, 0.95)]),
        share=np.full(zones, 1 / zones) if demand.shares is None else demand.shares,
        centre=grid_corners(grid) + grid.cell / 2,
        service=np.full(zones, float(demand.service.mean)),
        area=zones * grid.cell**2,
    )


def _of_orders(demand: Demand, orders: Orders, zones: int, geographic: bool) -> Profile:
    counts = np.bincount(orders.zone, minlength=zones)

    def zone_means(values: Floats) -> Floats:
        sums = np.bincount(orders.zone, values, minlength=zones)
        return np.where(counts > 0, sums / np.maximum(counts, 1), values.mean())

    # Longitudes are averaged as offsets from one of them, which holds across the date line.
    first, second = orders.point.T
    east = float(second[0]) if geographic else 0.0

    def turned(values: Floats, degrees: float) -> Floats:
        return (values + degrees + 180) % 360 - 180 if geographic else values

    volumes = demand.real_volumes * demand.weeks
    return Profile(
        weekly_mean=float(volumes.mean()),
        weekly_high=float(np.quantile(volumes, 0.95)),
        share=counts / counts.sum() if demand.shares is None else demand.shares,
        centre=np.column_stack(
            [zone_means(first), turned(zone_means(turned(second, -east)), east)]
        ),
        service=zone_means(np.nan_to_num(orders.service, nan=demand.service.mean)),
        area=_hull_area(flat(orders.point, geographic)),
    )


def flat(points: Floats, geographic: bool) -> Floats:
    """Project points onto a plane, in distance units, which is near enough for a town."""
    if not geographic:
        return points
    lat, lon = np.radians(points).T
    east = (lon - lon[0] + math.pi) % (2 * math.pi) - math.pi
    return EARTH_KM * np.column_stack([east * math.cos(lat.mean()), lat - lat[0]])


def _hull_area(points: Floats) -> float:
    """Estimate the convex hull's area from 32 extreme points: it is quick on a million orders."""
    angles = np.linspace(0, 2 * math.pi, 32, endpoint=False)
    x, y = points[[np.argmax(points @ [math.cos(a), math.sin(a)]) for a in angles]].T
    return float(abs(x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2)
