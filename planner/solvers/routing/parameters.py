"""These parameters tune the daily router."""

from dataclasses import dataclass

from planner.solvers.engine.compiled import constants


@dataclass(frozen=True)
class AlnsParameters:
    first_temperature: float = 2.0
    """Both temperatures are in mean legs."""
    last_temperature: float = 0.06
    rounds_to_cool: int = 100
    """A search starts colder with fewer rounds than this for each customer, up to a hundred."""
    least_removed: float = 6.0
    """A round takes out an eighth of the customers on average, from this to `most_removed`."""
    most_removed: float = 12.0
    large_day: int = 150
    """Above this many customers, rounds use neighbour lists."""
    far_chance: float = 0.05
    """With this chance, an insertion on a large day tries every tour all the same."""
    crowded_bank: int = 60
    """With more than this many to insert, one that fits no near tour tries no other."""
    least_reload: float = 0.5
    """On a large day, a further reload is taken to cost this share of the customer's round trip."""
    unserved_seed: float = 0.4
    """With this chance, a removal centres on an unserved customer, to make room for it."""
    time_weight: float = 0.3
    """In Shaw's relatedness, a minute outside the seed's window counts as this much driving."""
    split_string: float = 0.5
    """With this chance, a removed string keeps a piece in its middle."""
    tail_chance: float = 0.2
    """With this chance, the first two tours to lose a string on a large day also swap tails."""
    vehicle_chance: float = 0.05
    """With this chance, a round in a mixed fleet also changes a tour's vehicle."""
    doubt: float = 5.0
    """A position whose estimated duration is this near `max_duration` is timed in full."""
    doubtful_day: int = 20
    """Up to this many customers, every position under a `max_duration` is timed in full."""
    near_longest: float = 60.0
    """A tour this near `max_duration` is timed after each insertion, to mend the estimate."""
    dearest_first: float = 0.4
    """With this chance, a round first inserts the orders that cost most to leave out."""
    blink: float = 0.01
    """With this chance, an insertion passes over a position."""
    packing_ends: float = 0.9
    """Leaving out long services is rewarded for this share of the search."""
    polish_from: int = 200
    """Below this many rounds, more rounds gain more than the last descent would in the time."""
    prior_weights: tuple[float, ...] = (0.05, 0.05, 1.0, 1.0, 0.02)
    """The weights of random, Shaw, string, greedy and regret operators allow for their time."""
    segment: int = 512
    """The weights are updated once in this many rounds."""
    reaction: float = 0.2
    most_weight_change: float = 3.0
    """A weight may leave its prior by this factor at most."""
    refit_rounds: int = 10_000
    """Where a changed day does not simply fit, a search of this many rounds makes room."""
    most_moves: int = 20
    """Up to this many orders may change their vehicle, to let one new order in."""
    balance_tries: int = 5
    balance_step: float = 3.0
    """From one try at even shifts to the next, their charge rises by this factor."""
    balance_rounds: int = 60
    """A try has this many rounds for each customer."""
    chains: int = 2
    """Without a time limit, a day gets this many independent searches."""
    most_rounds: int = 250_000
    """Without a time limit, a chain runs at most this many rounds."""
    annealing_share: float = 0.99
    """Annealing gets this share of a time limit, and the last descent has the rest."""
    few_rounds: int = 20
    """With fewer rounds for each customer, two searches can agree and both be far off."""
    ample_rounds: int = 2000
    """With this many rounds for each customer, routes count as settled."""
    trial_share: float = 0.1
    """A second search, with this share of the rounds, shows whether the routes have settled."""
    settled_within: float = 0.06
    """Routes have settled if two searches' costs differ by at most this share of the distance."""


ALNS = constants(AlnsParameters())
