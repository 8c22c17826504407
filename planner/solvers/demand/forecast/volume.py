"""Choose a model by its rolling errors, and take the forecast's range from those errors too."""

import math
from dataclasses import dataclass

import numpy as np

from planner.model.arrays import Floats
from planner.solvers.demand.forecast.parameters import FORECAST
from planner.solvers.demand.forecast.series import Series
from planner.solvers.demand.forecast.smoothing import MODELS, Model, Smoothed

_Z_90 = 1.6448536269514722
_MOST_SPREAD = 1.0


@dataclass(frozen=True)
class Volume:
    """A week's orders are lognormal with this mean. Their logarithm has the deviation `spread`."""

    mean: float
    spread: float
    model: Model

    def at(self, deviations: float | Floats) -> Floats:
        return np.asarray(self.mean * np.exp(self.spread * deviations - self.spread**2 / 2))

    @property
    def range(self) -> tuple[float, float]:
        """Give the range that holds nine weeks in ten."""
        return float(self.at(-_Z_90)), float(self.at(_Z_90))

    def holds(self, orders: float) -> bool:
        low, high = self.range
        return bool(low <= orders <= high)

    @property
    def scenarios(self) -> Floats:
        """Give equally likely volumes, in rising order, that have the forecast's mean."""
        from scipy.special import ndtri

        values = self.at(ndtri((np.arange(FORECAST.scenarios) + 0.5) / FORECAST.scenarios))
        return np.asarray(values * self.mean / values.mean())


class Forecaster:
    """No forecast from an earlier origin uses a later week, for its model or for its range."""

    def __init__(self, series: Series) -> None:
        self.series = series
        self._smoothed = Smoothed(series.demand)
        self._seen = np.append(0, np.cumsum(~np.isnan(series.demand)))
        self._chosen = self._smoothed.choices()
        self._rolled: dict[int, tuple[Floats, Floats]] = {}

    @property
    def weeks(self) -> int:
        """Count the weeks whose demand is known."""
        return int(self._seen[-1])

    @property
    def is_short(self) -> bool:
        return self.weeks < FORECAST.fewest_weeks

    def volume(self, ahead: int, origin: int | None = None) -> Volume:
        """Forecast the week so far after the first `origin` weeks, or after all of them."""
        origin = len(self.series.demand) if origin is None else origin
        plain = _plain_mean(self.series.demand[:origin])
        if self._seen[origin] < FORECAST.fewest_weeks:
            return plain
        mean = max(float(self._roll(ahead)[0][origin]), 0.1)
        # No week is surer than a nearer one, and past the errors at hand the range goes on growing.
        spread, judged = 0.0, 0
        while judged < min(ahead, self._seen[origin] // 3):
            errors = self._roll(judged + 1)[1][:origin]
            if len(errors := errors[~np.isnan(errors)]) < FORECAST.fewest_errors:
                break
            spread, judged = max(spread, _spread_of(errors, mean)), judged + 1
        spread = spread * (ahead / judged) ** 0.25 if judged else plain.spread
        return Volume(mean, min(spread, _MOST_SPREAD), MODELS[self._chosen[origin]])

    def _roll(self, ahead: int) -> tuple[Floats, Floats]:
        """Give each origin's forecast, and each week's error in logarithms where it is known."""
        if ahead not in self._rolled:
            forecasts = self._smoothed.forecasts(ahead)[np.arange(len(self._chosen)), self._chosen]
            forecasts[self._seen < FORECAST.first_origin] = np.nan
            came = np.where(self.series.whole, self.series.demand, np.nan)
            stated = np.append(np.full(ahead - 1, np.nan), forecasts)[: len(came)]
            self._rolled[ahead] = forecasts, np.log((came + 1) / (stated + 1))
        return self._rolled[ahead]


def _spread_of(errors: Floats, mean: float) -> float:
    """Go by the errors' mean size, which one freak week moves less than their mean square."""
    weights = 0.5 ** (np.arange(len(errors))[::-1] / FORECAST.range_half_life)
    variance = math.pi / 2 * np.average(np.abs(errors), weights=weights) ** 2
    return _spread(variance, weights.sum() ** 2 / (weights @ weights), mean)


def _plain_mean(demand: Floats) -> Volume:
    """A few weeks cannot show how much weeks vary, so they are pooled with a cautious guess."""
    known = demand[~np.isnan(demand)]
    mean, weeks = max(float(known.mean()), 0.1), len(known)
    guess = FORECAST.short_weeks * (FORECAST.short_spread**2 + 1 / (mean + 1))
    degrees = weeks - 1 + FORECAST.short_weeks
    variance = (weeks * np.log(known + 1).var() + guess) / degrees * (1 + 1 / weeks)
    return Volume(mean, _spread(variance, degrees, mean), MODELS[0])


def _spread(variance: float, degrees: float, mean: float) -> float:
    """Widen a deviation as Student's law does, and to no less than independent orders have."""
    from scipy.special import stdtrit

    spread = math.sqrt(variance) * float(stdtrit(degrees, 0.95)) / _Z_90
    return min(max(spread, 1 / math.sqrt(mean + 1)), _MOST_SPREAD)
