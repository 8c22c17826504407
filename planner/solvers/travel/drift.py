"""Travel times drift, so a model follows the recent trips and corrects for its recent misses."""

from dataclasses import replace
from statistics import NormalDist

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.solvers.travel.fitted import TravelModel
from planner.solvers.travel.parameters import FIT
from planner.solvers.travel.trip_factor import with_spread


def recency(day: Ints) -> Floats:
    """Give weights that halve with each `FIT.half_life` days before the last."""
    return np.asarray(0.5 ** ((day.max() - day) / FIT.half_life))


def recent_level(minutes: Floats, expected: Floats, day: Ints, groups: list[Ints]) -> Floats:
    """Give each leg the factor by which the recent times differ from those of all dates.

    Each of the `groups` of rows may also drift on its own. A drift counts only as far as it stands
    out from the differences between one date and the next.
    """
    level = np.full(len(minutes), _drift(minutes, expected, day, day.max()))
    for rows in groups:
        level[rows] *= _drift(minutes[rows], expected[rows], day[rows], day.max(), level[rows[0]])
    return level


def _drift(minutes: Floats, expected: Floats, day: Ints, last: int, known: float = 1.0) -> float:
    dates, date = np.unique(day, return_inverse=True)
    driven, usual = np.bincount(date, minutes), np.bincount(date, expected)
    weights = recency(np.append(dates, last))[:-1] * usual
    if len(dates) < FIT.least_dates or not (usual.all() and driven.any() and weights.any()):
        return 1.0
    ratios, weights = driven / usual / (driven.sum() / usual.sum()), weights / weights.sum()
    change = float(weights @ ratios) / known - 1
    noise = np.mean(np.diff(ratios) ** 2) / 2 * ((weights - usual / usual.sum()) ** 2).sum()
    return float(1 + change * max(1 - noise / (change**2 + 1e-18), 0))


def widening(aim: float, held: float, trips: int) -> float:
    """Give the factor on a normal law's deviation that would have made windows hold their aim.

    As in Gibbs and Candès (2021), only a step is taken towards it, and a smaller one on few trips.
    """
    step = FIT.correction_step * trips / (trips + FIT.correction_trips)
    wanted, reached = (NormalDist().inv_cdf((1 + np.clip(x, 0.3, 0.999)) / 2) for x in (aim, held))
    return float(np.clip(1 + step * (wanted / reached - 1), *FIT.correction_range))


def widened(model: TravelModel, first: float, last: float, shared: float) -> TravelModel:
    """Widen the arrivals at a tour's first stops and at its last one by those factors.

    The legs' own spread sets the first. The trip's factor, which gives the share `shared` of the
    variance at the last stop, makes up the rest.
    """
    rest = (last**2 - first**2 * (1 - shared)) / max(shared, 1e-9)
    together = float(np.clip(max(rest, 0) ** 0.5, 0.5, 2))
    service = model.service and replace(
        model.service,
        sd=first * model.service.sd,
        spread=first * model.service.spread,
        places={place: (mean, first * sd) for place, (mean, sd) in model.service.places.items()},
    )
    any_hour = model.any_hour_factor
    return replace(
        model,
        mixture=replace(model.mixture, sd=first * model.mixture.sd),
        history={leg: _wider(times, first) for leg, times in model.history.items()},
        service=service,
        factor=_wider(model.factor, together),
        any_hour_factor=None if any_hour is None else _wider(any_hour, together),
    )


def _wider(values: Floats, factor: float) -> Floats:
    return with_spread(values, factor * float(values.std()))
