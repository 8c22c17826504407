"""What past customers were offered is inferred from the deliveries that their zones had."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from planner.model.arrays import Bools, Ints
from planner.model.calendar import WEEK_DAYS
from planner.solvers.demand.fitting.choices import Choices
from planner.solvers.demand.weeks import weekday

_STRAY_COUNT, _STRAY_SHARE = 3, 0.05
_MISSED = 8
"""Where so many deliveries were to be expected and none came, none was on offer."""


@dataclass(frozen=True, eq=False)
class Menus:
    """Each option of each menu has an entry. Orders that had the same options share a menu."""

    menu: Ints
    day: Ints
    start: Ints
    wait: Ints
    """The wait is in days beyond the notice."""
    taken: Ints


def strays(group: Ints, option: Ints) -> Bools:
    """Mark the orders whose option is so rare in their group that it was an exception.

    To leave out a real option with its orders costs a logit little. To keep a false one makes
    everyone seem to refuse it.
    """
    cell = pd.factorize(group * (option.max() + 1) + option)[0]
    count = np.bincount(cell)[cell]
    most = np.zeros(group.max() + 1, dtype=np.int64)
    np.maximum.at(most, group, count)
    return np.asarray(count < np.maximum(_STRAY_COUNT, _STRAY_SHARE * most[group]))


def menus(choices: Choices, start: Ints, notice: int, is_open: "Calendar") -> Menus:
    """Every order must lie within the seven days from its notice on."""
    first = choices.date - choices.wait.astype(np.int64) + notice
    open_days = sum(is_open(choices.zone, first + days) << days for days in range(WEEK_DAYS))
    menu, option = ["zone", "first", "open"], ["zone", "day", "start"]
    orders = pd.DataFrame({"zone": choices.zone, "first": weekday(first), "open": open_days})
    orders = orders.assign(day=weekday(choices.date), start=start)
    taken = orders.groupby([*menu, "day", "start"]).size().rename("taken").reset_index()
    rows = taken[menu].drop_duplicates().merge(taken[option].drop_duplicates())
    rows["wait"] = (rows["day"] - rows["first"]) % WEEK_DAYS
    rows = rows[(rows["open"].to_numpy() >> rows["wait"].to_numpy()) % 2 == 1]
    rows = rows.merge(taken, how="left").fillna(0).sort_values([*menu, "day", "start"])
    rows["menu"] = rows.groupby(menu).ngroup()
    return Menus(*(rows[name].to_numpy(np.int64) for name in Menus.__annotations__))


class Calendar:
    """A calendar holds the dates on which each zone may have had its day.

    It leaves out holidays, spells in which the zone had other days, and dates beyond the history's
    ends, since an order for such a date would not be in it.
    """

    def __init__(self, choices: Choices) -> None:
        self._first, self._last = choices.date.min(), choices.date.max()
        zones, days = (
            choices.zone.max() + 1,
            WEEK_DAYS * ((self._last - self._first) // WEEK_DAYS + 1),
        )
        cell = choices.zone * days + choices.date - self._first
        counts = np.bincount(cell, minlength=zones * days).reshape(zones, -1, WEEK_DAYS)
        closed = _gaps(counts) | _gaps(counts.sum(axis=0, keepdims=True))
        self._open = ~closed.reshape(zones, days)

    def __call__(self, zone: Ints, date: Ints) -> Ints:
        """Give 1 where the zone was open on the date, and else 0."""
        inside = date.clip(self._first, self._last)
        return np.asarray(self._open[zone, inside - self._first] & (inside == date), np.int64)


def _gaps(counts: Ints) -> Bools:
    """Mark, by zone, week and day, where a day is empty for too many weeks running to be chance."""
    counts = counts.transpose(0, 2, 1)
    shares = counts.sum(axis=2, keepdims=True) / counts.sum(axis=(1, 2), keepdims=True).clip(1)
    empty = counts == 0
    missed = shares * counts.sum(axis=1, keepdims=True) * empty
    begins = ~empty
    begins[:, :, 0] = True
    run = np.cumsum(begins)
    too_long = (np.bincount(run, missed.ravel()) >= _MISSED)[run].reshape(empty.shape)
    return np.asarray(empty & too_long).transpose(0, 2, 1)
