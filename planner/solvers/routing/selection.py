"""A roulette wheel with adaptive weights favours the operators that have lately paid off."""

from planner.model.arrays import Records
from planner.solvers.engine.compiled import inlined
from planner.solvers.engine.draws import Generator, uniform
from planner.solvers.routing.data import GREEDY, RANDOM, REGRET, SHAW, STRINGS
from planner.solvers.routing.parameters import ALNS


@inlined
def reset(operators: Records) -> None:
    for index in (RANDOM, SHAW, STRINGS, GREEDY, REGRET):
        operator = operators[index]
        operator.weight, operator.score, operator.uses = ALNS.prior_weights[index], 0.0, 0.0


@inlined
def spin(operators: Records, first: int, last: int, rng: Generator) -> int:
    """Draw one of the operators from `first` to `last`, by weight."""
    total = 0.0
    for index in range(first, last + 1):
        total += operators[index].weight
    ball = uniform(rng) * total
    while first < last and ball >= operators[first].weight:
        ball -= operators[first].weight
        first += 1
    operators[first].uses += 1
    return first


@inlined
def adapt(operators: Records) -> None:
    """Move each weight towards its prior times its rate of success, relative to the mean rate."""
    score = uses = 0.0
    for operator in operators:
        score, uses = score + operator.score, uses + operator.uses
    for index in range(len(operators) if score else 0):
        operator = operators[index]
        relative = (operator.score + 1) / (operator.uses * score / uses + 1)
        target = ALNS.prior_weights[index] * min(
            max(relative, 1 / ALNS.most_weight_change), ALNS.most_weight_change
        )
        operator.weight += ALNS.reaction * (target - operator.weight)
        operator.score = operator.uses = 0.0
