"""A conditional logit, by maximum likelihood on counts."""

from dataclasses import dataclass

import numpy as np
from scipy import optimize, sparse

from planner.model.arrays import Floats, Ints

_RIDGE = 0.01
"""Too weak to move what the data settle. What they leave open stays finite, with a huge error."""


@dataclass(frozen=True, eq=False)
class Logit:
    coefficients: Floats
    covariance: Floats
    information: Floats
    """The inverse of the covariance."""


def fit_logit(features: sparse.csr_array, menu: Ints, taken: Floats) -> Logit:
    """A row is an option of a menu, with how often it was taken. Menus run from 0, in order."""
    rows, size = features.shape
    firsts = np.flatnonzero(np.diff(menu, prepend=-1))
    customers = np.bincount(menu, taken)

    def log_shares(coefficients: Floats) -> Floats:
        utility = features @ coefficients
        utility -= np.maximum.reduceat(utility, firsts)[menu]
        return np.asarray(utility - np.log(np.bincount(menu, np.exp(utility)))[menu])

    def loss(coefficients: Floats) -> tuple[float, Floats]:
        logs = log_shares(coefficients)
        slope = features.T @ (customers[menu] * np.exp(logs) - taken) + _RIDGE * coefficients
        return float(_RIDGE / 2 * coefficients @ coefficients - taken @ logs), slope

    def information(coefficients: Floats) -> Floats:
        shares = np.exp(log_shares(coefficients))
        means = sparse.csr_array((shares, (menu, np.arange(rows)))) @ features
        squares = features.T @ sparse.diags_array(customers[menu] * shares) @ features
        spread = squares - means.T @ sparse.diags_array(customers) @ means
        return np.asarray(spread.toarray() + _RIDGE * np.eye(size))

    best = optimize.minimize(loss, np.zeros(size), jac=True, hess=information, method="trust-exact")
    curvature = information(best.x)
    return Logit(best.x, np.linalg.inv(curvature).astype(float), curvature)
