"""Turn routed weeks into an evaluation, with the weights that its means are taken by."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from planner.model.arrays import Floats
from planner.model.evaluation import Effort, Evaluation, WeekRange
from planner.model.sampling import Sampling
from planner.solvers.schedule.recourse.plans import visited
from planner.solvers.schedule.recourse.prepared import prepared
from planner.solvers.schedule.recourse.scoring import USED
from planner.solvers.schedule.recourse.strata import Picked, nominal_weight, orders_beyond
from planner.solvers.schedule.recourse.weeks import Tally, Trial


def sampling_of(trial: Trial, total: Tally, plain: bool, picked: Picked | None = None) -> Sampling:
    """Describe the weeks in `total`, which are the first scenarios unless they were `picked`."""
    cycle = trial.problem.days.weeks
    orders = total.orders / cycle
    numbers, strata = picked or (np.arange(len(orders)), np.zeros(len(orders), dtype=np.int64))
    if trial.orders:
        orders = orders[: trial.orders.weeks]
        return Sampling(float(orders.mean()), orders, None if plain else strata, numbers)
    mean = prepared(trial.problem).week.weekly_mean / cycle
    if plain:
        return Sampling(mean, orders)
    return Sampling(mean, orders, strata, numbers, orders_beyond(trial, numbers.tolist()) / cycle)


def cheapest(
    trials: Sequence[Trial], totals: Sequence[Tally], plain: bool, picked: Picked | None = None
) -> int:
    """Give the number of the trial with the least estimated cost. A tie goes to the last."""
    costs = [
        sampling_of(trial, total, plain, picked).mean(trial.weekly_costs(total))
        for trial, total in zip(trials, totals, strict=True)
    ]
    return len(costs) - 1 - int(np.argmin(costs[::-1]))


def by_week(values: Floats, sampling: Sampling) -> Floats:
    """Give each real week its mean over the times that it came round. Others stay as they are."""
    return np.asarray(values.reshape(-1, len(sampling.orders), *values.shape[1:]).mean(axis=0))


def as_evaluation(trial: Trial, total: Tally, effort: Effort, sampling: Sampling) -> Evaluation:
    """The sums for zones and caps in `total` must be weighted by their weeks' strata."""

    def weekly(values: Floats) -> Floats:
        return by_week(values, sampling) / cycle

    def mean(figure: str) -> float:
        return sampling.mean(weekly(total.weekly(figure)))

    problem, days, cycle = trial.problem, total.days, trial.problem.days.weeks
    measures = {
        "orders": total.orders,
        "unserved": total.unserved,
        "distance": total.distance,
        "cost": total.cost(problem.costs),
    }
    one = _one_week_of_each(total, cycle)
    ranged = {"orders": one.orders, "unserved": one.unserved, "distance": one.distance}
    ranged |= {
        "cost": one.cost(problem.costs) + problem.roster_cost,
        "lost": one.unserved + one.weekly("turned_away"),
    }
    strata = (
        np.zeros(1, dtype=np.int64) if sampling.strata is None else sampling.strata[: len(days)]
    )
    busy = sampling if strata.any() else None
    weeks = sum(map(nominal_weight, strata)) if busy else len(days)
    zone_orders = _summing_to(total.zone_orders, sampling.mean(weekly(total.orders)))
    offered = visited(trial.plan).any(axis=1)
    zone_unserved = _summing_to(offered * total.zone_unserved, mean("unserved"))
    details = by_week(total.details.reshape(*days.shape, -1), sampling)
    return Evaluation(
        cost=weekly(measures["cost"]) + problem.roster_cost,
        unserved=weekly(measures["unserved"]),
        distance=weekly(measures["distance"]),
        orders=weekly(measures["orders"]),
        first_choice=weekly(total.weekly("firsts")),
        left=weekly(total.weekly("left")),
        turned_away=weekly(total.weekly("turned_away")),
        vehicle_cost=weekly(problem.costs.distance * total.weekly("vehicle_cost"))
        + problem.roster_cost,
        roster_cost=problem.roster_cost,
        day_tours=by_week(days["tours"], sampling),
        day_used=details[..., USED:],
        day_loads=details[..., : len(problem.features.capacities) - 1],
        booked=weekly(total.weekly("orders")),
        wait=weekly(total.weekly("wait")),
        day_orders=by_week(days["orders"], sampling),
        day_unserved=by_week(days["unserved"], sampling),
        day_minutes=by_week(days["minutes"], sampling),
        day_load=by_week(days["load"], sampling),
        zone_orders=zone_orders,
        zone_unserved=np.where(offered, zone_unserved, zone_orders),
        zone_wait=total.zone_wait / np.where(total.zone_booked > 0, total.zone_booked, np.nan),
        caps_reached=np.minimum(total.caps_reached / weeks, 1.0),
        week_ranges={name: WeekRange.of(values, busy) for name, values in ranged.items()},
        effort=effort,
        sampling=sampling,
        cycle=cycle,
        late=weekly(total.weekly("late")) if problem.traffic else None,
        overrun_share=mean("overruns") / max(mean("tours"), 1e-9),
    )


def _one_week_of_each(total: Tally, cycle: int) -> Tally:
    """Take each cycle's weeks in turn, since a single week varies more than a cycle's mean one."""
    if cycle == 1:
        return total
    count = len(total.orders)
    days = total.days.reshape(count, cycle, -1)[np.arange(count), np.arange(count) % cycle]
    for figure in ("firsts", "left", "turned_away", "wait"):
        days[figure][:, 0] = total.weekly(figure) / cycle
    unbooked = (total.orders - total.weekly("orders")) / cycle
    return replace(total, scores=days.ravel(), orders=days["orders"].sum(axis=1) + unbooked)


def _summing_to(sums: Floats, total: float) -> Floats:
    return sums * (total / sums.sum()) if sums.any() else sums
