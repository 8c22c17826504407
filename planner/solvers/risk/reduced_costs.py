"""Sifting solves the linear relaxation of choosing routes by set partitioning."""

import numpy as np
from scipy import optimize, sparse

from planner.model.arrays import Floats, Ints
from planner.model.control import Deadline
from planner.solvers.risk.parameters import SEARCH


def reduced_costs(
    risk: Floats,
    cover: sparse.csc_array,
    uses: Floats,
    limits: Floats,
    to_beat: float,
    deadline: Deadline,
) -> tuple[float, Floats] | None:
    """Find the least risk and each route's reduced cost. Only routes that price out enter.

    Each row of `cover` must sum to 1, and each of `uses` to its limit at most.
    """
    customers = cover.shape[0]
    chosen: Ints = np.arange(0, len(risk), 1 + len(risk) // SEARCH.sifted_columns)
    while not deadline.passed:
        # A customer may go uncovered at a high price, so that every step has a solution.
        result = optimize.linprog(
            np.concatenate([risk[chosen], np.full(customers, to_beat + 1)]),
            A_ub=np.hstack([uses[:, chosen], np.zeros((len(uses), customers))]),
            b_ub=limits,
            A_eq=sparse.hstack([cover[:, chosen], sparse.eye_array(customers)]),
            b_eq=np.ones(customers),
            options={"presolve": False, "time_limit": deadline.remaining},
        )
        if not result.success:
            break
        reduced = risk - result.eqlin.marginals @ cover - result.ineqlin.marginals @ uses
        entering = np.setdiff1d(np.flatnonzero(reduced < -1e-6), chosen)
        if not len(entering):
            return result.fun, reduced
        entering = entering[reduced[entering].argsort(kind="stable")[: SEARCH.sifted_columns]]
        chosen = np.concatenate([chosen, entering])
    return None
