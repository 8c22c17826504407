"""These parameters tune the schedule search. Work is counted as in `recourse.work`."""

from dataclasses import dataclass

from planner.solvers.engine.compiled import constants


@dataclass(frozen=True)
class SearchParameters:
    usual_depth: int = 20_000
    """Without a time limit, each window to be chosen gets this many quickly routed days."""
    most_work: float = 6e8
    """Without a time limit, a search gets at most this work: about ten minutes of one core."""
    most_extra_effort: int = 10
    """A generous time limit is used only up to this many times the usual work."""
    least_learning: float = 12
    """Below this depth the surrogate would see too few days, so starts get all the work."""
    least_racing: float = 1500
    """Below this depth races would decide too few moves to be worth starting."""
    saturation: float = 3000
    """At this depth learning gets half of the work, and races the rest."""
    depth_a_replication: int = 3000
    step_work: float = 2e6
    """One task does this much work between two checkpoints."""
    passes_a_step: int = 20
    """A step begins by routing all of a fixed sample, which must be a small part of it."""

    most_starts: int = 128
    """One step chooses among at most this many constructed plans."""
    balancing_rounds: int = 60
    """The start's prices on days are adjusted this many times."""

    move_odds: tuple[int, ...] = (30, 8, 20, 6, 20, 10, 3, 3)
    """The kinds in `moves` get these odds, by how often each pays off in races."""
    pattern_odds: int = 25
    """New patterns of days get these odds beside `move_odds`, where customers are impatient."""
    pattern_tries: int = 12
    """A move to new patterns draws this many pairs, to race the best balanced."""
    window_odds: int = 20
    """Adding or dropping a window gets these odds, where a day may have several."""
    neighbours: int = 8
    """A zone mostly trades with this many nearest zones."""

    first_confidence: float = 20
    """A move must win its race by this many deviations, rising to `last_confidence`."""
    last_confidence: float = 45
    losing_margin: float = 2.5
    """A move loses its race once it is this many deviations behind."""
    prior_scenarios: int = 8
    """A race's variance starts from that of earlier races, which counts as this many scenarios."""
    pool_a_deviation: int = 20
    """Each deviation of confidence adds this many scenarios: several times an even race's need."""
    oversample_up_to: int = 80
    """Days with more orders than this vary too little for importance sampling to pay."""
    patience: int = 12
    """On a fixed sample, this many moves a zone and day without a gain bring a perturbation."""

    marginal_share: float = 0.75
    """One more order adds this share of an order's mean cost to a day's cost."""
    selection_share: float = 0.04
    """Each selection on the common sample gets this share of the work."""
    selection_rounds: int = 50
    """This many rounds are just enough to rank plans."""


@dataclass(frozen=True)
class LearningParameters:
    first_passes: int = 5
    """The surrogate needs this many passes before it is worth descending on."""
    later_passes: int = 4
    """Each later pass opens an iteration."""
    most_attempts: int = 64
    """One pass makes at most this many plans, each in a task of its own."""
    parents: int = 8
    """A pass starts from this many of the last one's best plans."""
    first_annealing: float = 0.25
    """This share of a pass anneals, rising to `last_annealing`. The rest routes."""
    last_annealing: float = 0.8
    least_annealing: float = 150
    """One attempt gets at least this much work for each window that has to be chosen."""
    least_fresh_work: float = 12_000
    """One attempt of the first pass gets at least this much work."""
    first_temperature: float = 0.2
    """Both temperatures are in units of the mean cost of a visit."""
    last_temperature: float = 0.007
    doubt: float = 1.0
    """It scales the spread of the weights that attempts draw. The last pass has `last_doubt`."""
    last_doubt: float = 0.4
    rounds_an_order: float = 0.7
    """Routing gets this many rounds an order, times a factor that rises with the day's size."""


@dataclass(frozen=True)
class IterationParameters:
    """These parameters tune an iteration that descends on the surrogate."""

    strength: float = 0.3
    """A perturbation makes this many random moves for each window that has to be chosen."""
    replication_strength: int = 3
    """A replication makes this many random moves before its races."""
    held_temperature: float = 0.1
    """A descent that holds the days begins at this temperature, in the mean cost of a visit."""
    doubt: float = 0.6
    """It multiplies the spread of the weights that a descent draws."""
    most_challengers: int = 16
    learning_share: float = 0.5
    """An iteration that frees the days spends this share on the pass that it opens with."""
    descent_share: float = 0.2
    """Descents get this share of an iteration after its pass. The rest routes the common days."""
    held_share: float = 0.45
    """Iterations that hold the days get this share of the surrogate's work, unless races follow."""
    most_held: int = 24


@dataclass(frozen=True)
class CopyParameters:
    """These parameters tune the cheaper copy of a large town, on which the surrogate learns."""

    orders: float = 200
    """The copy has this many orders a day. At half, its best plans were no better for the town."""
    contraction: float = 0.6
    """Zones shrink by this power of the share of orders that is kept."""
    correcting_weeks: int = 3
    paid_share: float = 0.8
    """A vehicle is taken to be paid for this share of its shift."""
    least_depth: float = 24
    """A search with less depth than this on the copy only chooses among starts."""
    real_depth: float = 100
    """From this depth on the real town, the surrogate learns there."""
    least_starts: float = 0.06
    """Choosing among starts on the real town gets at least this share of the work."""


SEARCH = constants(SearchParameters())
LEARNING = LearningParameters()
ITERATION = IterationParameters()
COPY = CopyParameters()
