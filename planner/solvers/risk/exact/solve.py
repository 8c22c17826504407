"""Find the least risk within the budget, with a proof or a bound."""

from planner.model.control import Deadline, OutOfTime
from planner.solvers.engine.parallel.workers import within
from planner.solvers.risk.day import Day, Tours
from planner.solvers.risk.exact.bounds import PathBounds
from planner.solvers.risk.exact.branch_and_cut import branch_and_cut
from planner.solvers.risk.exact.by_routes import by_routes
from planner.solvers.risk.exact.proof import Proof
from planner.solvers.risk.parameters import ENUMERATION
from planner.solvers.risk.tours import tour_risks

_GRACE = 0.3
"""The bounds on paths are abandoned this many seconds past the deadline."""


def prove(day: Day, budget: float, start: Tours, deadline: Deadline | None = None) -> Proof:
    """`start` must keep the budget. It is the answer unless a better plan turns up.

    Branch-and-cut takes over where the routes are too many to list.
    """
    deadline = deadline or Deadline()
    risk = sum(float(tour_risks(day, *each).sum()) for each in enumerate(start))
    if risk == 0:
        return Proof(start, 0.0, 0.0)
    try:
        bounds = within(deadline.with_grace(_GRACE), lambda: PathBounds(day))
    except OutOfTime:
        return Proof(start, risk, 0.0)
    proof = Proof(start, risk, min(bounds.floor, risk))
    if not (proof.closed or deadline.passed) and len(day.served) <= ENUMERATION.most_customers:
        proof = by_routes(bounds, budget, proof, deadline.share(ENUMERATION.time_share))
    if not (proof.closed or deadline.passed):
        proof = branch_and_cut(bounds, budget, proof, deadline)
    return proof
