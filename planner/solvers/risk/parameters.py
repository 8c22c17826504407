"""The tuning of the search for low risk, of its proofs, and of the work around them."""

from dataclasses import dataclass

from planner.solvers.engine.compiled import constants


@dataclass(frozen=True)
class SearchParameters:
    """Ruin and recreate with annealing. Temperatures are in mean arcs of the cheapest routes."""

    # Effort
    epochs: int = 2
    """Without a time limit. With one, they go on until it passes."""
    chains: int = 4
    """In each epoch, without a time limit. With one, there is a chain for each core."""
    rounds: int = 200
    """Of a chain, for each customer, without a time limit."""
    timed_rounds: int = 300
    """The same with a time limit."""
    patience: int = 12
    """A timed search ends after so many epochs in a row that gain nothing."""
    settled_rounds: int = 600
    """The rounds for each customer, over all chains, below which more time still lowers risk."""
    first_shares: tuple[float, float] = (0.3, 0.15)
    """Of the time left, for annealing and then for set partitioning, in the first two epochs."""
    later_shares: tuple[float, float] = (0.6, 0.7)
    remedy_share: float = 0.15
    """Of the time left, for seeking finite risk at any cost where the budget allows none."""

    # Annealing
    start_temperature: float = 0.8
    restart_temperature: float = 0.45
    """The first temperature of a chain that refines good routes."""
    end_temperature: float = 0.12
    batch: int = 50
    """Rounds between changes of the temperature and the weight of risk."""
    budget_slack: float = 0.1
    """Annealing alone lengthens routes, by about this many temperatures for each customer. Were
    that charged to the budget, the weight of risk would fall to nothing early in a chain."""
    excess_weight: float = 1.5
    """The extra cost of each unit of distance beyond the budget."""
    first_risk_weight: float = 0.1
    """As a share of the heaviest weight at which the temperature still moves the routes."""
    infinite_penalty: int = 5
    """An infinite risk is charged as this many slow legs, which is more than a finite one."""
    infinite_index_penalty: int = 60
    """The same for a violation index, in largest tolerances: a finite one has no upper limit."""

    # Ruin
    removed: float = 7.0
    """Strings take out this many customers on average, and other removals up to twice as many."""
    string_chance: float = 0.7
    """Any other round removes customers that are alike, or else picks them at random."""
    reconnect_chance: float = 0.2
    """This share of the rounds opens with 2-opt, 2-opt*, a split or a change of vehicle."""
    shift_chance: float = 0.1
    """Where hours are paid or limited, this share of the rounds only moves one departure."""
    shift_minutes: float = 12.0
    """Such a move has this standard deviation."""

    # Recreate
    blink_chance: float = 0.03
    """Of overlooking a position, which keeps insertion from always choosing alike."""
    priced_insertions: int = 12
    """Only so many positions, those with the shortest detours, are priced."""
    short_lookahead_chance: float = 0.85
    """Under a window criterion: that a round prices insertions by the next stop alone."""

    # Set partitioning
    pool_size: int = 1 << 15
    """The routes that one chain remembers."""
    near_miss: float = 4.0
    """A plan that is refused by less than this many temperatures may still hold a good route."""
    kept_columns: int = 8000
    """The routes with the least reduced cost stay for the next epoch."""
    offered_columns: int = 800
    """The best of those go into the integer program."""
    node_limit: int = 200
    sifted_columns: int = 400
    """The most routes that enter the linear relaxation in one step."""
    rescored_stops: int = 2000
    """Tables are rough after a wait. There, routes with this many stops in all are scored anew."""


@dataclass(frozen=True)
class BranchAndCutParameters:
    """How hard cuts are sought."""

    integer_violation: float = 1e-5
    """The violation at which whole routes are refused."""
    fractional_violation: float = 5e-3
    """The violation at which a cut of a fractional solution is worth adding."""
    separation_rounds: int = 2
    """At each node."""
    least_last_flow: float = 0.3
    """A path is followed back only from an arc with more flow than this."""
    least_path_flow: float = 0.02
    """It is given up once less than this share of it is driven."""
    most_entering_flow: float = 1.7
    """A set that less flow enters is tested for needing a second vehicle to be on time."""
    most_states: int = 3000
    """That test gives the set the benefit of the doubt after so many."""


@dataclass(frozen=True)
class EnumerationParameters:
    """The proof by listing routes."""

    most_customers: int = 62
    """A set of them is one integer."""
    neighbours: int = 7
    """The nearest customers, which an ng-route remembers. Each one doubles the work of pricing."""
    steps: int = 250
    """Into which the day is cut. Short arcs need more; past `most_steps`, stops are counted."""
    most_steps: int = 1000
    smoothing: float = 0.7
    """The weight of the best prices so far in the next ones."""
    precision: float = 2e-4
    """As a share of the budget: how near the prices must come to the relaxation's bound."""
    cut_rounds: int = 12
    kept_routes: int = 200
    """In the relaxation, once it has twice as many."""
    most_routes: int = 1 << 21
    """Listed at once, in about 200 MB."""
    most_paths: int = 250_000_000
    """Followed in one listing: a few minutes."""
    paths_at_once: int = 100_000
    most_nodes: int = 5_000_000
    """In the search for plans with one number of routes: a few minutes."""
    time_share: float = 0.85
    """Of the time left. Branch-and-cut has the rest."""


@dataclass(frozen=True)
class RiskParameters:
    """The samples, the choice of the radius, and the shares of a time limit."""

    most_sampled: int = 40_000_000
    """Sampled driving times held at once, 320 MB. Beyond it, each place keeps its nearest arcs."""
    sampled_a_second: float = 5e6
    """Under a short time limit, fewer arcs are sampled, so that time is left to search."""
    radii: tuple[float, ...] = (0.5, 0.25, 0.1, 0.0, 1.0, 2.0)
    """Those that are cross-validated. The default comes first, and so wins a tie."""
    folds: int = 4
    first_radius_effort: float = 0.25
    """The search on a fold, as a share of a whole one."""
    next_radius_effort: float = 0.05
    """The same for the other radii, which start from the first one's routes."""
    radius_share: float = 0.6
    """Of the time left, for choosing the radius."""
    search_share: float = 0.25
    """Of the time left, for the search before a proof."""


SEARCH = constants(SearchParameters())
BRANCH_AND_CUT = BranchAndCutParameters()
ENUMERATION = constants(EnumerationParameters())
RISK = RiskParameters()
