"""The tuning of the schedule search. Work is counted as in `recourse.work`."""

from dataclasses import dataclass

from planner.solvers.engine.compiled import constants


@dataclass(frozen=True)
class SearchParameters:
    usual_depth: int = 20_000
    """Without a time limit: the quickly routed days for each window that has to be chosen."""
    most_work: float = 6e8
    """Without a time limit: about ten minutes of one core."""
    most_extra_effort: int = 10
    """A generous time limit is used only up to this many times the usual work."""
    least_learning: float = 12
    """The depth below which the surrogate would see too few days, so starts get all the work."""
    least_racing: float = 1500
    """The depth below which races would decide too few moves to be worth starting."""
    saturation: float = 3000
    """The depth at which learning gets half of the work, and races the rest."""
    depth_a_replication: int = 3000
    step_work: float = 2e6
    """Of one task, between two checkpoints."""
    passes_a_step: int = 20
    """A step begins by routing all of a fixed sample, which must be a small part of it."""

    most_starts: int = 128
    """The constructed plans that one step chooses among."""
    balancing_rounds: int = 60
    """In which the start's prices on days are adjusted."""

    move_odds: tuple[int, ...] = (30, 8, 20, 6, 20, 10, 3, 3)
    """For the kinds in `moves`, by how often each pays off in races."""
    pattern_odds: int = 25
    """Beside those, for new patterns of days where customers are impatient."""
    pattern_tries: int = 12
    """The pairs of patterns that such a move draws, to race the best balanced."""
    window_odds: int = 20
    """For adding and dropping windows, where a day may have several."""
    neighbours: int = 8
    """The nearest zones, with which a zone mostly trades."""

    first_confidence: float = 20
    """The deviations by which a move must win its race, rising to `last_confidence`."""
    last_confidence: float = 45
    losing_margin: float = 2.5
    """The deviations by which a move loses."""
    prior_scenarios: int = 8
    """A race's variance starts from that of earlier races, which counts as this many scenarios."""
    pool_a_deviation: int = 20
    """Scenarios for each deviation of confidence: several times what an even race needs."""
    oversample_up_to: int = 80
    """Orders a day. Larger days vary too little for importance sampling to pay."""
    patience: int = 12
    """On a fixed sample: moves without a gain, for each zone and day, before a perturbation."""

    marginal_share: float = 0.75
    """What one more order adds to a day's cost, over the mean cost of an order."""
    selection_share: float = 0.04
    """Of the work, for each selection on the common sample."""
    selection_rounds: int = 50
    """Enough to rank plans, and no more."""


@dataclass(frozen=True)
class LearningParameters:
    first_passes: int = 5
    """Before the surrogate is worth descending on."""
    later_passes: int = 4
    """Each of these opens an iteration."""
    most_attempts: int = 64
    """The plans of one pass, each a task."""
    parents: int = 8
    """The best plans of a pass, from which the next starts."""
    first_annealing: float = 0.25
    """The share of a pass that anneals, rising to `last_annealing`. The rest routes."""
    last_annealing: float = 0.8
    least_annealing: float = 150
    """The work of one attempt, for each window that has to be chosen."""
    least_fresh_work: float = 12_000
    """The work of one attempt in the first pass."""
    first_temperature: float = 0.2
    """In the mean cost of a visit; the same for `last_temperature`."""
    last_temperature: float = 0.007
    doubt: float = 1.0
    """Multiplies the spread of the weights that attempts draw; in the last pass, `last_doubt`."""
    last_doubt: float = 0.4
    rounds_an_order: float = 0.7
    """Of routing, rising with the day's size."""


@dataclass(frozen=True)
class IterationParameters:
    """For an iteration that descends on the surrogate."""

    strength: float = 0.3
    """The random moves of a perturbation, for each window that has to be chosen."""
    replication_strength: int = 3
    """The random moves before a replication's races."""
    held_temperature: float = 0.1
    """Where a descent that holds the days begins, in the mean cost of a visit."""
    doubt: float = 0.6
    """Multiplies the spread of the weights that a descent draws."""
    most_challengers: int = 16
    learning_share: float = 0.5
    """Of an iteration that frees the days: for the pass that it opens with."""
    descent_share: float = 0.2
    """Of the rest. The remainder routes the common days."""
    held_share: float = 0.45
    """Of all the work on the surrogate: for iterations that hold the days, unless races follow."""
    most_held: int = 24


@dataclass(frozen=True)
class CopyParameters:
    """For the cheaper copy of a large town, on which the surrogate learns."""

    orders: float = 200
    """A day's orders in the copy. With half as many, its best plans were no better for the town."""
    contraction: float = 0.6
    """Zones shrink by this power of the share of orders that is kept."""
    correcting_weeks: int = 3
    most_used: float = 0.9
    """A fleet that is used beyond this share on a mean day has no vehicles to spare."""
    overflow_price: float = 5
    """What an order costs that the needed vehicles cannot take, over the mean cost of an order."""
    paid_share: float = 0.8
    """Of a shift, that a vehicle is taken to be paid for."""
    least_depth: float = 24
    """On the copy. A shallower search only chooses among starts."""
    real_depth: float = 100
    """From this depth on the real town, the surrogate learns there."""
    least_starts: float = 0.06
    """Of the work, for choosing among starts on the real town."""


SEARCH = constants(SearchParameters())
LEARNING = LearningParameters()
ITERATION = IterationParameters()
COPY = CopyParameters()
