"""These parameters tune the forecast."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ForecastParameters:
    fewest_weeks: int = 10
    """A history with fewer weeks gets a plain mean."""
    most_weeks: int = 312
    """Only the last six years count."""
    first_origin: int = 4
    """Models are judged on the forecasts that they make from this many weeks on."""
    levels: tuple[float, ...] = (0.0, 0.05, 0.1, 0.2, 0.3, 0.5, 0.8)
    """A level takes up these shares of each error. At 0 it is the plain mean."""
    trends: tuple[tuple[float, float, float], ...] = (
        (0.2, 0.1, 0.98),
        (0.4, 0.2, 0.95),
        (0.7, 0.3, 0.9),
    )
    """Each of Holt's models has a share for its level, one for its trend, and a damping."""
    season_weeks: int = 104
    harmonics: int = 3
    trend_margin: float = 0.05
    """A trend must lower the error by this share, as it adds to the risk of a forecast."""
    choice_half_life: float = 52.0
    """An error's weight halves in so many weeks, when a model is chosen."""
    horizons: tuple[int, ...] = (1, 4)
    """One model serves all the coming weeks, and is chosen by its errors so many weeks ahead."""
    range_half_life: float = 8.0
    """An error's weight halves in so many weeks, for the range."""
    fewest_errors: int = 6
    """A horizon with fewer errors takes those of a nearer one, widened."""
    short_spread: float = 0.2
    """A short history's weeks are pooled with `short_weeks` that vary by this share."""
    short_weeks: int = 2
    quiet_share: float = 0.2
    """A day may be a gap if it has at most this share of its usual orders."""
    gap_chance: float = 1e-3
    """A run of such days is a gap if chance would leave it so quiet less often than this."""
    closed_chance: float = 0.01
    """A closed date needs less evidence. One with the usual orders is an ordinary day."""
    share_half_lives: tuple[float, ...] = (1e9, 26.0, 13.0, 6.0, 3.0, 1.5)
    """The zones' shares are smoothed with whichever of these has forecast them best."""
    scenarios: int = 104
    """The law of a week's volume is cut into this many equally likely values."""


FORECAST = ForecastParameters()
