"""Find the whole weeks, Monday to Sunday, in a list of dates. Days are counted from 1970."""

import datetime as dt
from dataclasses import dataclass

import numpy as np

from planner.model.arrays import Bools, Floats, Ints
from planner.model.calendar import WEEK_DAYS

_EPOCH = dt.date(1970, 1, 1)
_PLAUSIBLE = (dt.date(1980, 1, 1), dt.date(2100, 1, 1))
_STRAY_GAP_DAYS = 56
_STRAY_SHARE = 0.02
_MISSABLE_SHARE = 0.03
"""A week is whole if the days that it lacks usually bring less than this share of orders."""
_BREAK_WEEKS = 4


@dataclass(frozen=True, eq=False)
class Weeks:
    """`week` numbers each order's week from 0, with -1 outside them all."""

    week: Ints
    starts: Ints
    """The weeks begin on these days."""
    in_breaks: int = 0
    """This many empty weeks were left out."""


def day_number(date: dt.date) -> int:
    return date.toordinal() - _EPOCH.toordinal()


def as_date(day: int | np.integer) -> dt.date:
    return _EPOCH + dt.timedelta(int(day))


def weekday(day: Ints) -> Ints:
    """Monday is 0."""
    return (day + _EPOCH.weekday()) % WEEK_DAYS


def stray_dates(days: Ints) -> Bools:
    """Mark placeholders and mistyped years, which would stretch the history over empty weeks."""
    stray = (days < day_number(_PLAUSIBLE[0])) | (days >= day_number(_PLAUSIBLE[1]))
    dates, counts = np.unique(days[~stray], return_counts=True)
    if not len(dates):
        return stray
    spell = np.cumsum(np.diff(dates, prepend=dates[0]) > _STRAY_GAP_DAYS)
    orders = np.bincount(spell, counts)
    small = (orders <= max(1, _STRAY_SHARE * counts.sum())) & (5 * orders <= orders.max())
    return stray | np.isin(days, dates[small[spell]])


def weekday_shares(days: Ints) -> Floats:
    return np.bincount(weekday(days), minlength=WEEK_DAYS) / len(days)


def whole_weeks(days: Ints, first: int, last: int, shares: Floats) -> Weeks:
    """Find the whole weeks from day `first` to day `last`, for a firm with these weekday shares."""
    lead, tail = weekday(np.array([first, last]))
    start = first - lead + WEEK_DAYS * (shares[:lead].sum() > _MISSABLE_SHARE)
    end = last - tail + WEEK_DAYS * (shares[tail + 1 :].sum() <= _MISSABLE_SHARE)
    starts = np.arange(start, end, WEEK_DAYS)
    inside = (days >= max(first, start)) & (days <= last) & (days < end)
    week = np.where(inside, (days - start) // WEEK_DAYS, -1)
    counts = np.bincount(week[inside], minlength=len(starts))
    if not counts.any():
        return Weeks(np.full(len(days), -1), starts[:0])
    kept = ~_breaks(counts)
    renumbered = np.append(np.cumsum(kept) - 1, -1)
    return Weeks(renumbered[week], starts[kept], int((~kept).sum()))


def first_days(days: Ints, first: int, last: int) -> Weeks:
    """Take up to seven days as the one week, for a history that holds no calendar week."""
    start = max(first, int(days[(days >= first) & (days <= last)].min()))
    inside = (days >= start) & (days <= min(last, start + 6))
    return Weeks(np.where(inside, 0, -1), np.array([start]))


def _breaks(counts: Ints) -> Bools:
    """Mark runs of empty weeks that are too long to be chance or a holiday."""
    empty = counts == 0
    if counts[~empty].mean() < 3:
        return np.zeros(len(counts), dtype=bool)
    run = np.cumsum(~empty)
    return empty & (np.bincount(run, empty)[run] >= _BREAK_WEEKS)
