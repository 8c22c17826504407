"""A travel model holds the driving and service times that were learnt from driven legs."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from planner.model.arrays import Bools, Floats, Ints
from planner.model.by_hour import EVEN, ByHour
from planner.model.trip import Legs
from planner.solvers.travel.laws import mid_levels
from planner.solvers.travel.legs import straight
from planner.solvers.travel.mixture import Mixture
from planner.solvers.travel.parameters import FIT
from planner.solvers.travel.service import ServiceModel

LegKey = tuple[int, ...]


def cell_size(geographic: bool) -> float:
    """Points in the same cell are the same place: to 11 m, or to 0.01 in x and y."""
    return 1e-4 if geographic else 1e-2


def cells(points: Floats, geographic: bool) -> Ints:
    return np.rint(points / cell_size(geographic)).astype(np.int64)


@dataclass(frozen=True, eq=False)
class TravelModel:
    """A leg takes its own time, times a factor that it shares with the rest of its trip.

    Its own time comes from its history where it has one, and else from its straight-line length.
    """

    geographic: bool
    mixture: Mixture
    history: Mapping[LegKey, Floats]
    """A leg's equally likely own times are filed under the cells of its start and end."""
    factor: Floats
    """The trip's factor takes these equally likely values, with mean 1."""
    longest: float
    """No fitted leg was longer than this. Beyond it the lines are a guess."""
    service: ServiceModel | None = None
    """There is no service model where the legs did not show the time at stops."""
    by_hour: ByHour = EVEN
    """The hour's factor applies on top of all the rest."""
    any_hour_factor: Floats | None = None
    """Where hours differ, this form of the trip's factor includes their differences."""

    def at_any_hour(self) -> "TravelModel":
        """Give the model for a trip whose time of day is not known."""
        factor = self.factor if self.any_hour_factor is None else self.any_hour_factor
        return replace(self, factor=factor, by_hour=EVEN, any_hour_factor=None)

    def own_times(self, origin: Floats, destination: Floats) -> Floats:
        key = tuple(cells(np.concatenate([origin, destination]), self.geographic).tolist())
        if key in self.history:
            return self.history[key]
        if key[:2] == key[2:]:
            return np.zeros(1)
        distance = float(straight(origin, destination, self.geographic))
        return self.mixture.quantile(distance, mid_levels(FIT.leg_values))

    def legs(self, origins: Floats, destinations: Floats) -> Legs:
        """Give the legs of one trip. Their bounds are the 1% and 99% quantiles."""
        samples = tuple(map(self.own_times, origins, destinations))
        mean = np.array([times.mean() for times in samples])
        sd = np.array([times.std() for times in samples])
        slow_and_fast = np.quantile(self.factor, mid_levels(10))
        low, high = np.array(
            [np.quantile(np.outer(times, slow_and_fast), [0.01, 0.99]) for times in samples]
        ).T
        low, high = np.minimum(low, mean), np.maximum(high, mean)
        return Legs("samples", mean, sd, low, high, samples, self.factor)

    def service_times(self, points: Floats, planned: Floats) -> tuple[Floats, Floats]:
        """Give the mean and deviation of the minutes at each point. `planned` is NaN if unknown."""
        if self.service is None:
            return np.nan_to_num(planned), np.zeros(len(points))
        return self.service.at(cells(points, self.geographic), planned)

    def mean_matrix(self, points: Floats) -> Floats:
        minutes = self.mixture.mean(straight(points[:, None], points, self.geographic))
        minutes[self._same_place(points)] = 0
        for row, column, times in self._known(points):
            minutes[row, column] = times.mean()
        return minutes

    def has_own_times(self, points: Floats) -> Bools:
        """Mark the arcs that stay in one place, or that have a history."""
        special = self._same_place(points)
        for row, column, _ in self._known(points):
            special[row, column] = True
        return special

    def _same_place(self, points: Floats) -> np.ndarray:
        cell = cells(points, self.geographic)
        return np.asarray((cell[:, None] == cell).all(axis=2))

    def _known(self, points: Floats) -> list[tuple[int, int, Floats]]:
        """List the arcs between different points that have a history."""
        at: dict[LegKey, list[int]] = {}
        for index, cell in enumerate(cells(points, self.geographic).tolist()):
            at.setdefault(tuple(cell), []).append(index)
        return [
            (row, column, times)
            for key, times in self.history.items()
            for row in at.get(key[:2], ())
            for column in at.get(key[2:], ())
            if row != column
        ]
