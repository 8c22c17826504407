"""These parameters tune arrival forecasts, the window solvers, live updates and the backtest."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ForecastParameters:
    samples: int = 20_000
    """The `sampling` law simulates this many days."""
    quantiles: int = 8_000
    """This many equally likely times stand for a convolved arrival."""
    most_values: int = 10_000_000
    """A very long trip gets fewer values for each stop, which bounds the memory."""
    hybrid_stops: int = 15
    """The `hybrid` law convolves so many stops, and takes the rest as normal."""
    cells: int = 4000
    """A convolution's cells stretch with the law, so that every stop costs the same."""
    tail: float = 1e-9
    """A convolution drops this much chance at each end."""


@dataclass(frozen=True)
class WindowParameters:
    price_range: float = 32.0
    """The bisection spans this much of the logarithm of the price."""
    halvings: int = 20
    few_stops: int = 50
    """Up to this many stops, the cost of a call outweighs that of trying 31 prices in it."""
    negligible_chance: float = 1e-3
    """A window that cannot reach its coverage gives up this much chance at its front."""
    robust_cells: int = 128
    """The grid that carries the worst-case law through waits has this many cells."""


@dataclass(frozen=True)
class UpdateParameters:
    reach: float = 5.0
    """No chosen window starts more than this many deviations before the mean arrival."""
    least_chance: float = 0.05
    """A booked window with less chance than this gets no update, which could only mislead."""
    overdue: float = 4.0
    """A vehicle's remaining time stops shrinking this many deviations past its mean."""
    grace: float = 5.0
    """This many minutes after a vehicle is overdue, a warning asks if its progress is current."""


@dataclass(frozen=True)
class BacktestParameters:
    held_out_share: float = 0.2
    samples: int = 4000
    """Each trip's windows come from this many simulated days."""
    most_forecasts: int = 4000
    """Trips are scored in random order, until this many legs of new routes have been forecast."""
    departure_step: float = 15.0
    """With traffic by hour, trips that leave within so many minutes share their forecast."""


FORECAST = ForecastParameters()
WINDOWS = WindowParameters()
UPDATES = UpdateParameters()
BACKTEST = BacktestParameters()
