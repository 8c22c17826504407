"""These parameters tune a travel model's fit, and the choice of sites."""

from dataclasses import dataclass


@dataclass(frozen=True)
class FitParameters:
    # Histories
    least_history: int = 10
    """A leg driven this often is forecast from its own history."""
    leg_values: int = 200
    """At most this many equally likely times stand for one leg."""
    least_stops: int = 10
    """So many timed stops are needed in all, and at one place for it to have its own history."""

    # The mixture of regressions
    most_lines: int = 10
    most_legs: int = 10_000
    """More legs than this hardly move the lines, so a sample of them is fitted."""
    legs_per_line: int = 25
    """Each line of the mixture needs at least this many legs."""
    mixture_rounds: int = 200
    """EM runs at most this many rounds."""
    least_gain: float = 1e-5
    """EM ends once a round adds less than this to the log-likelihood, for each leg."""

    # Traffic by hour
    least_hour_trips: int = 20
    """An hour with fewer trips gets no factor of its own."""
    least_hour_range: float = 0.05
    """Hours are modelled only if the slowest and the quickest differ by this much."""
    hour_significance: float = 0.001
    hour_rounds: int = 4
    """Legs and hours are fitted in turn this often, as some legs are driven only at some hours."""

    # Drift
    half_life: float = 14.0
    """A trip counts half as much for today's level after this many days."""
    least_dates: int = 14
    """With fewer dates, no drift is looked for."""
    correction_step: float = 0.6
    correction_trips: int = 100
    """A miss on this many trips leads to half a step."""
    correction_range: tuple[float, float] = (0.9, 1.5)

    # The trip's factor
    least_trips: int = 10
    """With fewer trips, legs are taken as independent."""
    most_trips: int = 3000
    """The factor's shape is fitted to a sample of this many trips."""
    factor_candidates: int = 80
    """EM fits the factor's shape on a grid of this many values."""
    factor_rounds: int = 150
    factor_values: int = 200
    """This many equally likely values stand for a factor, whether fitted or stated."""


@dataclass(frozen=True)
class SiteParameters:
    """K-means picks a few sites to stand for many points."""

    most_points: int = 30_000
    """A sample of this many points is clustered."""
    rounds: int = 10


FIT = FitParameters()
SITES = SiteParameters()
