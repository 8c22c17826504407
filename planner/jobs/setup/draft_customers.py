"""A first config says how customers choose, in lines that are learnt or else guessed."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import asdict
from typing import Any

from planner.jobs.setup.draft import Entry, guessed, learnt
from planner.model.calendar import WEEKDAYS
from planner.model.clock import hhmm
from planner.model.customers import SOONEST
from planner.solvers.demand.fitting.choices import CustomerFit, Fitted

MODERATE_IMPATIENCE = 0.5
"""A plan for this impatience does nearly as well as any if customers choose at random."""

_KEYS = {
    "impatience": "customers.impatience",
    "notice": "customers.notice",
    "order_days": "customers.order_days",
    "times": "customers.times",
    "preferences": "demand.preferences",
}
_WEIGHTS = {
    "order_days": "weights for the day of ordering",
    "times": "weights for a window that starts from each time on",
    "preferences": "weights for the day of delivery",
}
_RANGE = (
    "At 0 customers take any of their zone's days, and at `soonest` always the first. A list, "
    "such as `impatience: [0, 0.5, soonest]`, plans for a range of behaviours."
)


def customer_entries(fit: CustomerFit, days: Collection[str]) -> dict[str, Entry]:
    """Give entries by dotted key. Only the config's `days` may have a preference."""
    entries = {_KEYS["impatience"]: _impatience(fit)}
    notice = "the least days from ordering to delivery"
    if fit.notice is None:
        entries[_KEYS["notice"]] = Entry(1, notice, hint=True)
    else:
        sooner = f"{fit.sooner:.1%} of the orders" if fit.sooner else "no order"
        entries[_KEYS["notice"]] = learnt(fit.notice, f"{notice}; {sooner} came sooner")
    for name, weights in _named_weights(fit, days):
        ranges = (f"{key} {_short(w.low):g}-{_short(w.high):g}" for key, w in weights.items())
        values = {key: _short(weight.value) for key, weight in weights.items()}
        entries[_KEYS[name]] = learnt(
            values, _WEIGHTS[name], f"95% intervals: {', '.join(ranges)}."
        )
    leave = "the weight of not ordering at all, which orders cannot show"
    return entries | {"customers.leave": Entry(0, leave, hint=True)}


def fit_summary(fit: CustomerFit, days: Collection[str]) -> dict[str, Any]:
    """Report what the history says, whatever the user has set. `soonest` has no interval."""
    found: dict[str, Any] = {}
    if fit.impatience:
        soonest = {"value": "soonest", "low": None, "high": None}
        found["impatience"] = soonest if fit.impatience.value == SOONEST else asdict(fit.impatience)
    if fit.notice is not None:
        found["notice"] = fit.notice
    for name, weights in _named_weights(fit, days):
        found[name] = {key: asdict(weight) for key, weight in weights.items()}
    return found | {
        "with_choice": fit.with_choice,
        "took_first": fit.took_first,
        "left_out": dict(fit.left_out),
        "unknown": dict(fit.unknown),
        "notes": list(_notes(fit, days)),
    }


def _notes(fit: CustomerFit, days: Collection[str]) -> Iterator[str]:
    """Say what the fit assumed, left out and could not tell."""
    if fit.pooled and fit.with_choice:
        yield "The whole area was taken to have had the same days, as nothing shows otherwise."
    if fit.left_out:
        counts = "; ".join(f"{count:,} {reason}" for reason, count in fit.left_out.items())
        yield f"Orders left out of the fit, but not of the demand: {counts}."
    for why in dict.fromkeys(fit.unknown.values()):
        names = [name for name in _KEYS if fit.unknown.get(name) == why]
        yield f"Not learnt ({', '.join(names)}): {why}."
    average = [day for n, day in enumerate(WEEKDAYS) if day in days and n not in fit.preferences]
    if fit.preferences and average:
        yield f"The orders cannot rank {', '.join(average)} among the days, so each weighs 1."


def _impatience(fit: CustomerFit) -> Entry:
    found = fit.impatience
    if found is None:
        return guessed(MODERATE_IMPATIENCE, "a moderate liking for an early day", _RANGE)
    took = (
        f"Of {fit.with_choice:,} orders with a choice of days, "
        f"{fit.took_first / fit.with_choice:.1%} took the first."
    )
    if found.value == SOONEST:
        return learnt("soonest", "customers take the first day on offer", took)
    interval = f"95% interval {found.low:.2f} to {found.high:.2f}"
    return learnt(round(found.value, 2), f"for each day of waiting; {interval}", took)


def _named_weights(
    fit: CustomerFit, days: Collection[str]
) -> Iterator[tuple[str, Mapping[str, Fitted]]]:
    named = {
        "order_days": {WEEKDAYS[day]: weight for day, weight in fit.order_days.items()},
        "times": {hhmm(time): weight for time, weight in fit.times.items()},
        "preferences": {WEEKDAYS[d]: w for d, w in fit.preferences.items() if WEEKDAYS[d] in days},
    }
    return ((name, weights) for name, weights in named.items() if weights)


def _short(weight: float) -> float:
    """Round to two decimals, or to more where a weight would otherwise become 0."""
    return round(weight, 2) or float(f"{weight:.1g}") * (weight > 1e-9)
