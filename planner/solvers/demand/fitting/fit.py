"""Fit the customers' model to past orders, step by step."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from planner.model.arrays import Ints
from planner.model.calendar import WEEK_DAYS
from planner.solvers.demand.fitting.choices import (
    FEWEST_ORDERS,
    LONGEST_WAIT,
    Z_95,
    Choices,
    CustomerFit,
    Fitted,
)
from planner.solvers.demand.fitting.estimates import estimate_choice
from planner.solvers.demand.fitting.offers import Calendar, menus, strays
from planner.solvers.demand.fitting.old_zones import FEWEST_IN_ZONE, days_vary_within, large_zones
from planner.solvers.demand.weeks import weekday

_OF_CHOICE = ("impatience", "notice", "preferences", "times")
_WITH_WINDOW = 0.8
"""Times are fitted if this share of the orders has a window, as the others are then left out."""
_MOST_STRAY_WINDOWS = 0.05

_DOUBT = 5
"""Adding this many expected orders keeps a wait that was seldom on offer from proving anything."""


class _CannotTellError(Exception):
    """The message says why the orders do not show how their customers chose."""


def fit_customers(
    ordered: Ints | None, choices: Choices | None, wider_zones: Ints | None = None
) -> CustomerFit:
    """`ordered` has the weekdays of ordering in whole weeks, with -1 where there is none.

    `wider_zones` stands in for the choices' own zones where those are too small.
    """
    if ordered is None:
        why = "the orders have no date of ordering. If they do, set demand.columns.ordered"
        return CustomerFit(unknown=dict.fromkeys(("order_days", *_OF_CHOICE), why))
    fit = CustomerFit()
    if len(known := ordered[ordered >= 0]) >= FEWEST_ORDERS:
        fit.order_days = _order_days(known)
    else:
        fit.unknown["order_days"] = f"only {len(known)} order(s) have a sound date of ordering"
    try:
        if choices is None:
            raise _CannotTellError(
                "the orders have no date of delivery other than that of ordering"
            )
        _fit_choice(choices, wider_zones, fit)
    except _CannotTellError as doubt:
        fit.unknown |= {name: str(doubt) for name in _OF_CHOICE if getattr(fit, name) in (None, {})}
    return fit


def _order_days(ordered: Ints) -> dict[int, Fitted]:
    """Give seven times each day's share, with Wilson's interval."""
    shares, pull = np.bincount(ordered, minlength=WEEK_DAYS) / len(ordered), Z_95**2 / len(ordered)
    middle = (shares + pull / 2) / (1 + pull)
    half = np.sqrt(pull * shares * (1 - shares) + pull**2 / 4) / (1 + pull)
    table = WEEK_DAYS * np.column_stack([shares, (middle - half).clip(0), middle + half])
    return {day: Fitted(*row) for day, row in enumerate(table.tolist())}


def _fit_choice(choices: Choices, wider_zones: Ints | None, fit: CustomerFit) -> None:
    zone, no_zones = _old_zones(choices, [] if wider_zones is None else [wider_zones], fit)
    choices = replace(choices, zone=zone)
    choices = fit.without(choices, np.isnan(choices.wait), "without both dates")
    if (choices.wait < 0).sum() > (choices.wait > 0).sum():
        raise _CannotTellError(
            "most orders were delivered before they were ordered. Check demand.columns.date "
            "and demand.columns.ordered"
        )
    choices = fit.without(choices, choices.wait < 0, "delivered before they were ordered")
    choices = fit.without(choices, choices.wait > LONGEST_WAIT, "ordered over a year ahead")
    _enough(choices)

    fit.notice = notice = usual_notice(choices)
    fit.sooner = float((choices.wait < notice).mean())
    if no_zones:
        raise _CannotTellError(no_zones)
    choices = fit.without(choices, choices.wait < notice, "delivered with less than the notice")
    if (choices.wait >= notice + WEEK_DAYS).mean() > 0.5:
        raise _CannotTellError("most orders were booked beyond the first week on offer")
    small = f"in zones with fewer than {FEWEST_IN_ZONE} orders, or in none"
    choices = _enough(fit.without(choices, choices.zone < 0, small))
    calendar = Calendar(choices)
    # Within one week a logit's odds are the same whether or not later weeks were offered too.
    later = choices.wait >= notice + WEEK_DAYS
    choices = _enough(fit.without(choices, later, "booked beyond the first week on offer"))
    rare = strays(choices.zone, weekday(choices.date))
    choices = _enough(fit.without(choices, rare, "on a day that their zone seldom had"))
    choices, start = _with_windows(choices, fit)
    estimate_choice(menus(choices, start, notice, calendar), fit)


def _enough(choices: Choices) -> Choices:
    if len(choices) < FEWEST_ORDERS:
        raise _CannotTellError(
            f"only {len(choices)} order(s) can be used, of the {FEWEST_ORDERS} needed"
        )
    return choices


def _old_zones(choices: Choices, wider: Sequence[Ints], fit: CustomerFit) -> tuple[Ints, str]:
    """Give the finest zones that hold most orders, or the whole area, and any reason they fail."""
    for each in (choices.zone, *wider):
        if ((zone := large_zones(each)) >= 0).mean() >= 0.5:
            break
    else:
        zone = np.zeros(len(choices), dtype=np.int64)
    if not days_vary_within(zone, choices):
        fit.pooled = not zone.any()
        return zone, ""
    return zone, (
        "the days of delivery differed from place to place, and the file has no zones that "
        f"show where, with {FEWEST_IN_ZONE} orders or more in each"
    )


def _with_windows(choices: Choices, fit: CustomerFit) -> tuple[Choices, Ints]:
    """Give the orders and their windows' starts. If those are unusable, each day is one window."""
    timed = choices.only(~np.isnan(choices.start))
    if len(timed) < _WITH_WINDOW * len(choices):
        fit.unknown["times"] = f"{'too few' if len(timed) else 'no'} orders have a window"
        return choices, np.zeros(len(choices), dtype=np.int64)
    rare = strays(WEEK_DAYS * timed.zone + weekday(timed.date), timed.start.astype(np.int64))
    if rare.mean() > _MOST_STRAY_WINDOWS:
        fit.unknown["times"] = "the windows have too few orders each to show which were on offer"
        return choices, np.zeros(len(choices), dtype=np.int64)
    timed = fit.without(choices, np.isnan(choices.start), "without a window")
    timed = fit.without(timed, rare, "in a window that their zone seldom had")
    return timed, timed.start.astype(np.int64)


def usual_notice(choices: Choices) -> int:
    """Find the shortest common wait, since the shortest of all is a favour or a wrong date.

    A wait may be rare only because few order so long before one of their zone's days. So its
    count is set against the count if the day of delivery had nothing to do with that of ordering.
    """
    zone, wait = choices.zone + 1, choices.wait.astype(np.int64)
    delivered, ordered = (
        np.bincount(
            WEEK_DAYS * zone + weekday(date), minlength=WEEK_DAYS * (zone.max() + 1)
        ).reshape(-1, WEEK_DAYS)
        for date in (choices.date, choices.date - wait)
    )
    shares = delivered / np.maximum(delivered.sum(axis=1, keepdims=True), 1)
    expected = np.array(
        [(ordered * np.roll(shares, -days, axis=1)).sum() for days in range(WEEK_DAYS)]
    )
    counts = np.bincount(wait)
    ratio = counts / (expected[np.arange(len(counts)) % WEEK_DAYS] + _DOUBT)
    # The first wait on offer has a ratio of 1 among patient customers, and the highest otherwise.
    return int(np.argmax(ratio >= max(min(ratio.max(), 1) / 2, ratio.max() / 3)))
