"""The tuning of the daily router."""

from dataclasses import dataclass

from planner.solvers.engine.compiled import constants


@dataclass(frozen=True)
class AlnsParameters:
    first_temperature: float = 2.0
    """In mean legs; the same for `last_temperature`."""
    last_temperature: float = 0.06
    rounds_to_cool: int = 100
    """For each customer, up to a hundred. A shorter search starts colder."""
    least_removed: float = 6.0
    """A round takes out an eighth of the customers on average, from this to `most_removed`."""
    most_removed: float = 12.0
    large_day: int = 150
    """Above this many customers, rounds use neighbour lists."""
    far_chance: float = 0.05
    """The chance that an insertion on a large day tries every tour all the same."""
    crowded_bank: int = 60
    """With more than this many to insert, one that fits no near tour tries no other."""
    least_reload: float = 0.5
    """On a large day, a further reload is taken to cost this share of the customer's round trip."""
    unserved_seed: float = 0.4
    """The chance that a removal centres on an unserved customer, to make room for it."""
    time_weight: float = 0.3
    """In Shaw's relatedness: a minute outside the seed's window, against a minute of driving."""
    split_string: float = 0.5
    """The chance that a removed string keeps a piece in its middle."""
    tail_chance: float = 0.2
    """On a large day: the chance that the first two tours to lose a string also swap tails."""
    vehicle_chance: float = 0.05
    """In a mixed fleet: the chance that a round also changes a tour's vehicle."""
    doubt: float = 5.0
    """A position whose estimated duration is this near `max_duration` is timed in full."""
    doubtful_day: int = 20
    """Up to this many customers, every position of a tour with a `max_duration` is."""
    near_longest: float = 60.0
    """A tour this near `max_duration` is timed after each insertion, to mend the estimate."""
    blink: float = 0.01
    """The chance that an insertion passes over a position."""
    packing_ends: float = 0.9
    """The share of the search in which leaving out long services is rewarded."""
    polish_from: int = 200
    """Below this many rounds, more rounds gain more than the last descent would in the time."""
    prior_weights: tuple[float, ...] = (0.05, 0.05, 1.0, 1.0, 0.02)
    """Of random, Shaw and string removal, and greedy and regret insertion, allowing for time."""
    segment: int = 512
    """Rounds between two updates of the weights."""
    reaction: float = 0.2
    most_weight_change: float = 3.0
    """The factor by which a weight may leave its prior."""
    chains: int = 2
    """Independent searches of one day, where there is no time limit."""
    most_rounds: int = 250_000
    """Of each of those."""
    annealing_share: float = 0.99
    """Of a time limit. The last descent has the rest."""
    few_rounds: int = 20
    """For each customer. With fewer, two searches can agree and both be far off."""
    ample_rounds: int = 2000
    """For each customer. With so many, routes count as settled."""
    trial_share: float = 0.1
    """The length of the second search, which shows whether the routes have settled."""
    settled_within: float = 0.06
    """The most by which that search's cost may differ, as a share of the distance."""


ALNS = constants(AlnsParameters())
