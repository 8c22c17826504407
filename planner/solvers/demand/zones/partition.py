"""A power diagram cuts a plane of weighted points into convex cells of like weight.

A point belongs to the centre with the least squared distance less that centre's price. Lloyd's
iteration moves the centres, which makes the cells compact, and the prices balance them.
"""

from dataclasses import dataclass

import numpy as np

from planner.model.arrays import Floats, Ints

_DIRECTIONS = 12
_CENTRE_MOVES, _PRICE_MOVES = 8, 60
_EVEN_ENOUGH = 0.02


@dataclass(frozen=True, eq=False)
class PowerDiagram:
    centres: Floats
    prices: Floats

    def cells(self, border: Floats) -> list[Floats]:
        """Give the corners of each cell, inside a convex border."""
        lift = (self.centres**2).sum(axis=1) - self.prices
        return [
            _within(border, 2 * (self.centres - centre), lift - own)
            for centre, own in zip(self.centres, lift, strict=True)
        ]


def bisect(points: Floats, weights: Floats, count: int) -> Ints:
    """Make exactly `count` groups, by the straight cuts that leave the most compact halves."""
    if count == 1:
        return np.zeros(len(points), dtype=np.int64)
    first, splits = count // 2, []
    for angle in np.arange(_DIRECTIONS) * np.pi / _DIRECTIONS:
        order = np.argsort(points @ [np.cos(angle), np.sin(angle)], kind="stable")
        middles = weights[order].cumsum() - weights[order] / 2
        cut = np.searchsorted(middles, weights.sum() * first / count)
        splits.append(np.split(order, [np.clip(cut, first, len(points) - count + first)]))
    one, other = min(
        splits, key=lambda halves: sum(_inertia(points[h], weights[h]) for h in halves)
    )
    groups = np.empty(len(points), dtype=np.int64)
    groups[one] = bisect(points[one], weights[one], first)
    groups[other] = first + bisect(points[other], weights[other], count - first)
    return groups


def balance(points: Floats, weights: Floats, count: int) -> tuple[PowerDiagram, Ints]:
    """Give the most even diagram met on the way from the bisection, and each point's cell."""
    from scipy.spatial import KDTree

    groups = bisect(points, weights, count)
    centres, prices = _centroids(points, weights, groups, np.zeros((count, 2))), np.zeros(count)
    if count == 1:
        return PowerDiagram(centres, prices), groups
    on_plane = np.column_stack([points, np.zeros(len(points))])
    best, least = (PowerDiagram(centres, prices), groups), np.inf
    for _ in range(_CENTRE_MOVES):
        steps, excess = 0.1 * KDTree(centres).query(centres, [2])[0][:, 0] ** 2, np.zeros(count)
        for _ in range(_PRICE_MOVES):
            # With its price as a height, the winning centre is simply the nearest.
            lifted = np.column_stack([centres, np.sqrt(prices.max() - prices)])
            groups = KDTree(lifted).query(on_plane)[1]
            load = np.bincount(groups, weights, count)
            before, excess = excess, np.clip(load / load.mean() - 1, -1, 1)
            # Later diagrams are more compact, so they win unless they are clearly less even.
            if (fault := excess.std() + (load == 0).sum()) <= least + _EVEN_ENOUGH:
                best, least = (PowerDiagram(centres, prices), groups), min(fault, least)
            # Cells differ in size a hundredfold, so each finds its own step.
            steps = steps * np.where(excess * before < 0, 0.5, 1.25)
            prices = prices - steps * excess
        centres = _centroids(points, weights, groups, centres)
    return best


def _centroids(points: Floats, weights: Floats, groups: Ints, otherwise: Floats) -> Floats:
    load = np.bincount(groups, weights, len(otherwise))[:, None]
    sums = np.column_stack([np.bincount(groups, weights * x, len(otherwise)) for x in points.T])
    return np.where(load > 0, sums / np.maximum(load, 1e-12), otherwise)


def _inertia(points: Floats, weights: Floats) -> float:
    return float(weights @ ((points - weights @ points / weights.sum()) ** 2).sum(axis=1))


def _within(corners: Floats, normals: Floats, bounds: Floats) -> Floats:
    """Keep the part of a convex polygon where `normals @ point <= bounds`."""
    bounds = bounds.copy()
    while len(corners) and (beyond := corners @ normals.T - bounds).max() > 0:
        worst = beyond.max(axis=0).argmax()
        over, kept, bounds[worst] = beyond[:, worst], [], np.inf
        for one in range(len(corners)):
            two = (one + 1) % len(corners)
            if over[one] <= 0:
                kept.append(corners[one])
            if over[one] * over[two] < 0:
                share = over[one] / (over[one] - over[two])
                kept.append(corners[one] + share * (corners[two] - corners[one]))
        corners = np.array(kept).reshape(-1, 2)
    return corners
