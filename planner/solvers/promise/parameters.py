"""The tuning of arrival forecasts, the window solvers, live updates and the backtest."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ForecastParameters:
    """How finely the law of each arrival is worked out."""

    samples: int = 20_000
    """Simulated days, for the `sampling` law."""
    quantiles: int = 8_000
    """Equally likely times that stand for a convolved arrival."""
    most_values: int = 10_000_000
    """A very long trip gets fewer values for each stop, which bounds the memory."""
    hybrid_stops: int = 15
    """The `hybrid` law convolves so many stops, and takes the rest as normal."""
    cells: int = 4000
    """Of a convolution. The grid stretches with the law, so that every stop costs the same."""
    tail: float = 1e-9
    """The chance that a convolution drops at each end."""


@dataclass(frozen=True)
class WindowParameters:
    """The solvers that place a window."""

    price_range: float = 32.0
    """The bisection spans this much of the logarithm of the price."""
    halvings: int = 20
    few_stops: int = 50
    """Up to this many stops, the cost of a call outweighs that of trying 31 prices in it."""
    negligible_chance: float = 1e-3
    """Given up at the front of a window that cannot reach its coverage."""
    robust_cells: int = 128
    """Of the grid that carries the worst-case law through waits."""


@dataclass(frozen=True)
class UpdateParameters:
    """DWOS on a real or simulated day."""

    reach: float = 5.0
    """No chosen window starts more than this many deviations before the mean arrival."""
    least_chance: float = 0.05
    """A booked window with less chance than this gets no update, which could only mislead."""
    overdue: float = 4.0
    """Deviations past its mean after which a vehicle's remaining time is not shortened further."""
    grace: float = 5.0
    """Minutes beyond that before a warning asks whether its progress is current."""


@dataclass(frozen=True)
class BacktestParameters:
    """Trying a travel model's windows on trips that it has not seen."""

    held_out_share: float = 0.2
    samples: int = 4000
    """Simulated days behind each trip's windows."""
    most_forecasts: int = 4000
    """Trips are scored in random order, until this many legs of new routes have been forecast."""
    departure_step: float = 15.0
    """With traffic by hour, trips that leave within so many minutes share their forecast."""


FORECAST = ForecastParameters()
WINDOWS = WindowParameters()
UPDATES = UpdateParameters()
BACKTEST = BacktestParameters()
