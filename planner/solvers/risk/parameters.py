"""These parameters tune the search for low risk, its proofs, and the work around them."""

from dataclasses import dataclass

from planner.solvers.engine.compiled import constants


@dataclass(frozen=True)
class SearchParameters:
    """Temperatures are in mean arcs of the cheapest routes."""

    # Effort
    epochs: int = 2
    """A search without a time limit has this many epochs. With one, they go on until it passes."""
    chains: int = 4
    """An epoch has this many chains or, under a time limit, one for each core."""
    rounds: int = 200
    """A chain runs this many rounds for each customer, or `timed_rounds` under a time limit."""
    timed_rounds: int = 300
    patience: int = 12
    """A timed search ends after so many epochs in a row that gain nothing."""
    settled_rounds: int = 600
    """Below this many rounds for each customer, over all chains, more time still lowers risk."""
    first_shares: tuple[float, float] = (0.3, 0.15)
    """In the first two epochs, annealing and then partitioning get these shares of time left."""
    later_shares: tuple[float, float] = (0.6, 0.7)
    remedy_share: float = 0.15
    """Where the budget allows no finite risk, this share of the time left seeks it at any cost."""

    # Annealing
    start_temperature: float = 0.8
    restart_temperature: float = 0.45
    """A chain that refines good routes starts at this temperature."""
    end_temperature: float = 0.12
    batch: int = 50
    """The temperature and the weight of risk change once in this many rounds."""
    budget_slack: float = 0.1
    """Annealing alone lengthens routes, by about this many temperatures for each customer. Were
    that charged to the budget, the weight of risk would fall to nothing early in a chain."""
    excess_weight: float = 1.5
    """Each unit of distance beyond the budget costs this much extra."""
    first_risk_weight: float = 0.1
    """Risk starts at this share of the heaviest weight at which annealing still moves routes."""
    infinite_penalty: int = 5
    """An infinite risk is charged as this many slow legs, which is more than a finite one."""
    infinite_index_penalty: int = 60
    """An infinite violation index costs this many largest tolerances: a finite one is unbounded."""

    # Ruin
    removed: float = 7.0
    """Strings take out this many customers on average, and other removals up to twice as many."""
    string_chance: float = 0.5
    """Any other round removes customers that are alike, or else picks them at random."""
    risky_chance: float = 0.4
    """This share of the rounds centres on the riskiest of `risky_tries` random stops."""
    risky_tries: int = 8
    reconnect_chance: float = 0.2
    """This share of the rounds opens with 2-opt, 2-opt*, a split or a change of vehicle."""
    shift_chance: float = 0.1
    """Where hours are paid or limited, this share of the rounds only moves one departure."""
    shift_minutes: float = 12.0
    """A move of a departure has this standard deviation."""

    # Recreate
    blink_chance: float = 0.03
    """An insertion overlooks a position with this chance, so as not to always choose alike."""
    priced_insertions: int = 12
    """Only so many positions, those with the shortest detours, are priced."""
    short_lookahead_chance: float = 0.85
    """Under a window criterion, this share of rounds prices insertions by the next stop alone."""

    # Set partitioning
    pool_size: int = 1 << 15
    """A chain remembers this many routes."""
    near_miss: float = 4.0
    """A plan that is refused by less than this many temperatures may still hold a good route."""
    kept_columns: int = 8000
    """This many routes, those with the least reduced cost, stay for the next epoch."""
    offered_columns: int = 800
    """The integer program gets this many of the best routes that are kept."""
    node_limit: int = 200
    sifted_columns: int = 400
    """At most this many routes enter the linear relaxation in one step."""
    rescored_stops: int = 2000
    """Tables are rough after a wait. There, routes with this many stops in all are scored anew."""


@dataclass(frozen=True)
class BranchAndCutParameters:
    integer_violation: float = 1e-5
    """Whole routes are refused at this violation."""
    fractional_violation: float = 5e-3
    """A cut of a fractional solution is worth adding at this violation."""
    separation_rounds: int = 2
    """Each node gets this many rounds of cuts."""
    least_last_flow: float = 0.3
    """A path is followed back only from an arc with more flow than this."""
    least_path_flow: float = 0.02
    """A path is given up once less than this share of it is driven."""
    most_entering_flow: float = 1.7
    """A set that less flow enters is tested for needing a second vehicle to be on time."""
    most_states: int = 3000
    """After this many states, the test for a second vehicle assumes that one will do."""


@dataclass(frozen=True)
class EnumerationParameters:
    most_customers: int = 62
    """Routes are listed for at most this many customers, since a set of them is one integer."""
    neighbours: int = 7
    """An ng-route remembers this many nearest customers. Each one doubles the work of pricing."""
    steps: int = 250
    """A day has this many steps, or more for short arcs. Past `most_steps`, stops are counted."""
    most_steps: int = 1000
    smoothing: float = 0.7
    """The best prices so far have this weight in the next ones."""
    precision: float = 2e-4
    """The prices must come within this share of the budget of the relaxation's bound."""
    cut_rounds: int = 12
    kept_routes: int = 200
    """The relaxation keeps this many routes, once it has twice as many."""
    most_routes: int = 1 << 21
    """At most this many routes are listed at once, in about 200 MB."""
    most_paths: int = 250_000_000
    """One listing follows at most this many paths, which takes a few minutes."""
    paths_at_once: int = 100_000
    most_nodes: int = 5_000_000
    """The search for plans with one number of routes ends at this many nodes: a few minutes."""
    time_share: float = 0.85
    """Listing routes gets this share of the time left, and branch-and-cut has the rest."""


@dataclass(frozen=True)
class RiskParameters:
    most_sampled: int = 40_000_000
    """Beyond this many sampled driving times, or 320 MB, each place keeps only its nearest arcs."""
    sampled_a_second: float = 5e6
    """Under a short time limit, fewer arcs are sampled, so that time is left to search."""
    radii: tuple[float, ...] = (0.5, 0.25, 0.1, 0.0, 1.0, 2.0)
    """These radii are cross-validated. The default comes first, and so wins a tie."""
    folds: int = 4
    first_radius_effort: float = 0.25
    """The search for a fold's first radius gets this share of a whole search's effort."""
    next_radius_effort: float = 0.05
    """The other radii get this share of the effort, and start from the first one's routes."""
    radius_share: float = 0.6
    """Choosing the radius gets this share of the time left."""
    search_share: float = 0.25
    """The search before a proof gets this share of the time left."""


SEARCH = constants(SearchParameters())
BRANCH_AND_CUT = BranchAndCutParameters()
ENUMERATION = constants(EnumerationParameters())
RISK = RiskParameters()
