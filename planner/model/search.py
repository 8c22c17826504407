"""A schedule search has settings, a state that it can resume from, and an outcome."""

from collections.abc import Mapping
from dataclasses import astuple, dataclass
from typing import Any, Literal

from planner.model.evaluation import Behaviour, Estimate, Evaluation, Loosened, Margin
from planner.model.schedule import Schedule


@dataclass(frozen=True)
class SearchSettings:
    """The settings are a config's `search` block. `None` leaves the choice to the planner."""

    method: Literal["race", "paper"] = "race"
    replications: int | None = None
    scenarios: int | None = None
    """Each replication has a fixed sample of this size. By default it keeps drawing new ones."""
    effort: float = 1.0
    """Effort multiplies the work of a search without a time limit."""
    final_scenarios: int | None = None
    final_rounds: int | None = None
    cache_mb: int = 32
    """Each running task has a cache of this size."""
    scoring_share: float = 1.0
    """A job of many plans scores each with this share of the usual weeks. It is no config key."""


@dataclass(frozen=True)
class TracePoint:
    """`cost` is the best schedule's on the common sample, at the search's low routing effort."""

    done: float
    cost: float


@dataclass(frozen=True)
class Counters:
    moves: int = 0
    perturbations: int = 0
    acceptances: int = 0
    """A perturbed plan replaced the best one this many times, in whole or on some days."""
    cache_hits: int = 0
    """This many days had their cost found by their hash, and so were not routed again."""

    def __add__(self, other: "Counters") -> "Counters":
        return Counters(*map(sum, zip(astuple(self), astuple(other), strict=True)))


@dataclass(frozen=True)
class SearchState:
    """The state holds all that a search needs to go on after `step` of its steps."""

    step: int
    done: float
    schedules: tuple[Schedule, ...]
    """The next step goes on from these plans."""
    best: Schedule
    trace: tuple[TracePoint, ...] = ()
    counters: Counters = Counters()
    surrogate: Mapping[str, Any] | None = None
    """While the search is learning, it keeps what it has learnt here, as plain numbers."""
    scoring: Mapping[str, Any] | None = None
    """Once the search has ended, the weeks that have been scored are kept as plain numbers."""
    common_days: Mapping[str, Any] | None = None
    """The best schedule's cached days are kept as plain numbers."""


@dataclass(frozen=True)
class Replication:
    """A replication has a mean cost on its own sample and on the common one, and maybe a bound."""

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
    """The schedule that was started from is scored on the same weeks, with new zones filled in."""
    kept_previous: bool = False
    start: Evaluation | None = None
    """A search from nothing has its constructed start scored on the same weeks."""
    kept_start: bool = False
    replications: tuple[Replication, ...] = ()
    gap: Estimate | None = None
    """A best schedule might save this much a week. It is an estimate, unless `gap_is_bound`."""
    gap_is_bound: bool = False
    trace: tuple[TracePoint, ...] = ()
    counters: Counters = Counters()
    partial: bool = False
    behaviours: tuple[Behaviour, ...] = ()
    loosening: tuple[Loosened, ...] = ()
    """The rows run from tighter caps to none."""
    margins: tuple[Margin, ...] = ()
