"""The settings, the resumable state and the outcome of a schedule search."""

from collections.abc import Mapping
from dataclasses import astuple, dataclass
from typing import Any, Literal

from planner.model.evaluation import Behaviour, Estimate, Evaluation, Loosened
from planner.model.schedule import Schedule


@dataclass(frozen=True)
class SearchSettings:
    """The `search` block of a config. `None` leaves the choice to the planner."""

    method: Literal["race", "paper"] = "race"
    replications: int | None = None
    scenarios: int | None = None
    """A fixed sample for each replication. By default it draws new ones as it goes."""
    effort: float = 1.0
    """Multiplies the work of a search without a time limit."""
    final_scenarios: int | None = None
    final_rounds: int | None = None
    cache_mb: int = 32
    """For each running task."""


@dataclass(frozen=True)
class TracePoint:
    """The best schedule's cost on the common sample, at the search's own low routing effort."""

    done: float
    cost: float


@dataclass(frozen=True)
class Counters:
    """What a search has done."""

    moves: int = 0
    perturbations: int = 0
    acceptances: int = 0
    """The times that a plan from a perturbation replaced the best one, in whole or on some days."""
    cache_hits: int = 0
    """The days whose cost was found by their hash, and so were not routed again."""

    def __add__(self, other: "Counters") -> "Counters":
        return Counters(*map(sum, zip(astuple(self), astuple(other), strict=True)))


@dataclass(frozen=True)
class SearchState:
    """All that a search needs to go on after `step` of its steps."""

    step: int
    done: float
    schedules: tuple[Schedule, ...]
    """The plans that the next step goes on from."""
    best: Schedule
    trace: tuple[TracePoint, ...] = ()
    counters: Counters = Counters()
    surrogate: Mapping[str, Any] | None = None
    """What the search has learnt, as plain numbers, while it is learning."""
    scoring: Mapping[str, Any] | None = None
    """The same for the weeks that have been scored, once the search has ended."""
    common_days: Mapping[str, Any] | None = None
    """The same for the best schedule's cached days."""


@dataclass(frozen=True)
class Replication:
    """A replication's mean cost on a sample of its own and on the common one, and any bound."""

    own_cost: float
    common_cost: float
    chosen: bool
    bound: float | None = None


@dataclass(frozen=True)
class Outcome:
    """An interrupted search is `partial`, and has no evaluation."""

    schedule: Schedule
    evaluation: Evaluation | None
    previous: Evaluation | None = None
    """The schedule that was started from, on the same weeks, with new zones filled in."""
    kept_previous: bool = False
    start: Evaluation | None = None
    """The constructed schedule that a search from nothing began with, on the same weeks."""
    kept_start: bool = False
    replications: tuple[Replication, ...] = ()
    gap: Estimate | None = None
    """How much cheaper a best schedule might be, a week. An estimate, unless `gap_is_bound`."""
    gap_is_bound: bool = False
    trace: tuple[TracePoint, ...] = ()
    counters: Counters = Counters()
    partial: bool = False
    behaviours: tuple[Behaviour, ...] = ()
    loosening: tuple[Loosened, ...] = ()
    """From tighter caps to none."""
