"""The mean and variance of a vehicle's clock are carried along a trip as if it were normal."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from planner.model.arrays import Floats
from planner.model.by_hour import EVEN, ByHour
from planner.model.trip import Trip
from planner.solvers.promise.arrivals import LEAST_SD, NormalArrivals, normal_density
from planner.solvers.promise.parameters import UPDATES


class Pace(NamedTuple):
    """The trip's factor is believed to have this mean and variance."""

    mean: Floats
    variance: Floats


class Clock(NamedTuple):
    """`exposure` is the minutes that the clock gains when the trip's factor rises by 1."""

    mean: Floats
    variance: Floats
    exposure: Floats

    @property
    def sd(self) -> Floats:
        return np.maximum(np.sqrt(self.variance), LEAST_SD)

    def drive(self, mean: Floats, sd: Floats, pace: Pace, by_hour: ByHour = EVEN) -> "Clock":
        if by_hour:
            return self._mapped(by_hour.covered).drive(mean, sd, pace)._mapped(by_hour.clock)
        own = (pace.mean**2 + pace.variance) * sd**2
        shared = pace.variance * mean * (mean + 2 * self.exposure)
        return Clock(
            self.mean + pace.mean * mean, self.variance + own + shared, self.exposure + mean
        )

    def _mapped(self, rising: Callable[[Floats], Floats]) -> "Clock":
        """Map the clock through the secant from one deviation below its mean to one above."""
        step = np.maximum(self.sd, 1e-3)
        low, high = rising(self.mean - step), rising(self.mean + step)
        slope = (high - low) / (2 * step)
        return Clock((low + high) / 2, self.variance * slope**2, self.exposure * slope)

    def serve(self, mean: Floats, sd: Floats) -> "Clock":
        return Clock(self.mean + mean, self.variance + sd**2, self.exposure)

    def wait_until(self, time: Floats) -> "Clock":
        """Give the moments of the later of the clock and that time (Clark, 1961)."""
        sd = self.sd
        score = np.minimum(np.maximum((self.mean - time) / sd, -9), 9)
        after, density = ndtr(score), normal_density(score)
        gain = density - score * (1 - after)
        kept = after - gain * (score * after + density)
        mean = np.where(score > -9, self.mean + sd * gain, time)
        return Clock(mean, self.variance * np.maximum(kept, 0), self.exposure * after)

    def given_after(self, time: Floats | float) -> "Clock":
        """Condition the moments on the clock being past that time (Bekker et al., appendix B)."""
        sd = self.sd
        score = np.minimum(np.maximum((time - self.mean) / sd, -9), UPDATES.overdue)
        hazard = normal_density(score) / ndtr(-score)
        kept = 1 + score * hazard - hazard**2
        mean = np.maximum(self.mean + sd * hazard, time + sd * (hazard - UPDATES.overdue))
        return Clock(mean, self.variance * kept, self.exposure * kept)


def normal_arrivals(trip: Trip) -> NormalArrivals:
    """The law is exact for independent normal legs without waits, and else right in two moments."""
    legs = trip.legs
    shared = legs.factor.var()
    if not (trip.may_wait or trip.by_hour):
        driven = np.cumsum(legs.mean)
        served = np.cumsum(trip.service) - trip.service
        variance = np.cumsum((1 + shared) * legs.sd**2) + shared * driven**2
        variance[1:] += np.cumsum(trip.service_sd[:-1] ** 2)
        return NormalArrivals(trip.depart + driven + served, np.sqrt(variance), trip.opens)
    centre, sd = np.empty((2, len(trip)))
    pace, clock = Pace(*np.array([1, shared])), Clock(*np.array([trip.depart, 0, 0]))
    for stop, earliest in enumerate(trip.earliest):
        clock = clock.drive(legs.mean[stop], legs.sd[stop], pace, trip.by_hour)
        centre[stop], sd[stop] = clock.mean, clock.sd
        if earliest > clock.mean - 9 * sd[stop]:
            clock = clock.wait_until(earliest)
        clock = clock.serve(trip.service[stop], trip.service_sd[stop])
    return NormalArrivals(centre, sd, trip.opens)
