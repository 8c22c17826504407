"""Measure how much of the fleet's hours and capacity each day uses."""

from dataclasses import dataclass

from planner.io.pages.wording import day_label
from planner.model.arrays import Floats
from planner.model.evaluation import Evaluation
from planner.model.problem import Problem
from planner.model.sampling import Sampling

UNLIMITED = 1e12
"""A capacity above this stands for none at all."""


@dataclass(frozen=True)
class Use:
    """Of what is `available`, a week uses `mean`, and nine weeks in ten stay within `busy`."""

    mean: float
    busy: float
    available: float

    @classmethod
    def of(cls, weeks: Floats, available: float, sampling: Sampling) -> "Use | None":
        if not 0 < available < UNLIMITED:
            return None
        return cls(sampling.mean(weeks), sampling.quantile(weeks, 0.9), available)

    def width(self, amount: float) -> float:
        return round(min(100.0, 100 * amount / self.available), 1)


@dataclass(frozen=True)
class DayLoad:
    label: str
    vehicles: int
    orders: float
    unserved: float
    hours: Use | None
    capacities: list[Use | None]
    """There is one for each of the problem's capacities."""


def day_loads(problem: Problem, evaluation: Evaluation) -> list[DayLoad]:
    loads, sampling = [], evaluation.sampling
    for number, day in enumerate(problem.days):
        shifts = sum(min(van.closes - van.opens, van.max_duration) for van in day.vehicles)
        # A vehicle that reloads has no fixed capacity for the day.
        reloads = any(van.reload is not None for van in day.vehicles)
        room = zip(*((van.capacity, *van.more_capacity) for van in day.vehicles), strict=True)
        carried = [evaluation.day_load[:, number]]
        carried += list(evaluation.day_loads[:, number].T) if evaluation.day_loads.size else []
        capacities = [
            Use.of(each, UNLIMITED if reloads else sum(most), sampling)
            for each, most in zip(carried, room, strict=False)
        ]
        loads.append(
            DayLoad(
                day_label(day.name, problem.days.weeks),
                len(day.vehicles),
                sampling.mean(evaluation.day_orders[:, number]),
                sampling.mean(evaluation.day_unserved[:, number]),
                Use.of(evaluation.day_minutes[:, number] / 60, shifts / 60, sampling),
                capacities or [None] * len(carried),
            )
        )
    return loads
