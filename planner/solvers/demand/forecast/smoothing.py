"""Run every candidate model from every week of a history, each time on the weeks before it.

A model is exponential smoothing of a level, perhaps with a damped trend, and perhaps on a yearly
season. The season is a few Fourier pairs on the logarithm, fitted beside a straight line.
"""

from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.solvers.demand.forecast.parameters import FORECAST

_YEAR_WEEKS = 365.25 / 7


class Model(NamedTuple):
    level: float
    trend: float = 0.0
    damping: float = 0.0
    seasonal: bool = False

    def __str__(self) -> str:
        parts = ["a smoothed level" if self.level else "the mean of all weeks"]
        parts += ["a trend"] * bool(self.trend) + ["a yearly season"] * self.seasonal
        return parts[0] + (f" with {' and '.join(parts[1:])}" if parts[1:] else "")


_PLAIN = (*map(Model, FORECAST.levels), *(Model(*each) for each in FORECAST.trends))
MODELS = (*_PLAIN, *(model._replace(seasonal=True) for model in _PLAIN))


class Smoothed:
    """An origin is a count of weeks known. Each has its own season, fitted to those weeks alone."""

    def __init__(self, demand: Floats) -> None:
        self._demand, origins = demand, len(demand) + 1
        self._season = np.array([_season(demand[:known]) for known in range(origins)])
        share, trend_share, self._damping, self._seasonal = np.array(MODELS, dtype=float).T
        factors = np.exp(self._season @ _waves(np.arange(len(demand))).T)
        self._factors = factors[:, :, None] ** self._seasonal
        # Both are origins by the weeks smoothed so far by models.
        self._level, self._trend = level, trend = np.zeros((2, origins, origins, len(MODELS)))
        seen = 0
        for week, orders in enumerate(demand, 1):
            trend[:, week] = self._damping * trend[:, week - 1]
            level[:, week] = level[:, week - 1] + trend[:, week]
            if not np.isnan(orders):
                seen += 1
                error = orders / self._factors[:, week - 1] - level[:, week]
                level[:, week] += np.maximum(share, 1 / seen) * error
                trend[:, week] += (seen > 1) * share * trend_share * error

    def forecasts(self, ahead: int) -> Floats:
        """Give each model's forecast from each origin, where 1 ahead is the very next week."""
        origins = np.arange(len(self._level))
        season = np.exp((_waves(origins + ahead - 1) * self._season).sum(axis=1))
        plain = self._carried(self._level[origins, origins], self._trend[origins, origins], ahead)
        return np.asarray(plain * season[:, None] ** self._seasonal)

    def choices(self) -> Ints:
        """Give each origin the model with the least error in the weeks that it knows."""
        origins = np.arange(len(self._level))[:, None]
        loss = sum(self._loss(origins, ahead) for ahead in FORECAST.horizons)
        # A season has seen the weeks that it is judged on, so it pays for its coefficients.
        handicap = 1 + self._seasonal * 2 * FORECAST.harmonics / np.maximum(origins, 1)
        handicap += FORECAST.trend_margin * (self._damping > 0)
        return np.asarray((loss * handicap).argmin(axis=1))

    def _loss(self, origins: Ints, ahead: int) -> Floats:
        weeks = np.flatnonzero(~np.isnan(self._demand))
        weeks = weeks[weeks >= weeks[: FORECAST.first_origin][-1] + ahead]
        made = weeks + 1 - ahead
        plain = self._carried(self._level[:, made], self._trend[:, made], ahead)
        errors = np.abs(plain * self._factors[:, weeks] - self._demand[weeks, None])
        weights = (weeks < origins) * 0.5 ** (np.abs(origins - weeks) / FORECAST.choice_half_life)
        return np.asarray(np.einsum("ow,owm->om", weights, errors))

    def _carried(self, level: Floats, trend: Floats, ahead: int) -> Floats:
        growth = trend * self._damping * (1 - self._damping**ahead) / (1 - self._damping)
        return np.asarray(np.maximum(level + growth, np.maximum(level, 0) / 4))


def _waves(weeks: Ints) -> Floats:
    angles = 2 * np.pi / _YEAR_WEEKS * np.outer(weeks, np.arange(1, FORECAST.harmonics + 1))
    return np.hstack([np.sin(angles), np.cos(angles)])


def _season(demand: Floats) -> Floats:
    weeks = np.flatnonzero(~np.isnan(demand))
    if len(demand) < FORECAST.season_weeks or len(weeks) < 0.75 * FORECAST.season_weeks:
        return np.zeros(2 * FORECAST.harmonics)
    terms = np.column_stack([np.ones(len(weeks)), weeks / _YEAR_WEEKS, _waves(weeks)])
    return np.asarray(np.linalg.lstsq(terms, np.log(demand[weeks] + 1))[0][2:])
