"""Adaptive weights: a roulette wheel that favours the operators that have lately paid off."""

from planner.compiled import inlined
from planner.draws import Generator, uniform
from planner.model.arrays import Records
from planner.routing.data import GREEDY, RANDOM, REGRET, SHAW, STRINGS

SEGMENT = 512
_REACTION = 0.2
_MOST_CHANGE = 3.0

# Each operator's first weight. They allow for its time: a regret round takes several greedy ones.
_PRIOR = (0.05, 0.05, 1.0, 1.0, 0.02)


@inlined
def reset(operators: Records) -> None:
    for index in (RANDOM, SHAW, STRINGS, GREEDY, REGRET):
        operator = operators[index]
        operator.weight, operator.score, operator.uses = _PRIOR[index], 0.0, 0.0


@inlined
def spin(operators: Records, first: int, last: int, rng: Generator) -> int:
    """One of the operators from `first` to `last`."""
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
        target = _PRIOR[index] * min(max(relative, 1 / _MOST_CHANGE), _MOST_CHANGE)
        operator.weight += _REACTION * (target - operator.weight)
        operator.score = operator.uses = 0.0
