"""Forecast a config's history, by the dates of its calendar."""

import datetime as dt
import logging
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from planner.io.config.parts import OrderSettings
from planner.io.history.weeks import History
from planner.model.calendar import WEEK_DAYS, monday_of
from planner.model.dates import Dates, spoken
from planner.solvers.demand.forecast.parameters import FORECAST
from planner.solvers.demand.forecast.series import weekly_series
from planner.solvers.demand.forecast.volume import Forecaster, Volume
from planner.solvers.demand.weeks import as_date

log = logging.getLogger("planner")
_STALE_WEEKS = 4
_CHECKED_WEEKS = 52


class Earlier(NamedTuple):
    """A past week's forecast was made from the weeks before it alone."""

    monday: dt.date
    volume: Volume
    orders: float


@dataclass(frozen=True, eq=False)
class Outlook:
    """Volumes are in the history's own orders, without `demand.scale`."""

    forecaster: Forecaster
    first: dt.date
    """The forecaster's weeks start on this Monday."""
    next_week: dt.date
    """This is the first Monday after the history."""
    dates: Dates

    @property
    def mondays(self) -> list[dt.date]:
        weeks = len(self.forecaster.series.orders)
        return [self.first + dt.timedelta(weeks=week) for week in range(weeks)]

    def ahead(self, monday: dt.date) -> int:
        return max(1, (monday - self.mondays[-1]).days // WEEK_DAYS)

    def ordinary(self, monday: dt.date) -> Volume:
        """Forecast the week as if it had no promotion."""
        return self.forecaster.volume(self.ahead(monday))

    def expected(self, monday: dt.date, scale: float = 1.0) -> Volume:
        volume = self.ordinary(monday)
        return replace(volume, mean=volume.mean * self.dates.promotion(monday) * scale)

    @cached_property
    def earlier(self) -> list[Earlier]:
        """List how the last year's forecasts did, one week ahead, on weeks with no gap."""
        series, found = self.forecaster.series, []
        weeks = np.flatnonzero(~np.isnan(series.demand))[FORECAST.fewest_weeks :]
        for week in (int(week) for week in weeks[-_CHECKED_WEEKS:] if series.whole[week]):
            monday, volume = self.first + dt.timedelta(weeks=week), self.forecaster.volume(1, week)
            volume = replace(volume, mean=volume.mean * self.dates.promotion(monday))
            found.append(Earlier(monday, volume, float(series.orders[week])))
        return found

    def facts(self, monday: dt.date) -> dict[str, Any]:
        """Say for summary.json how the forecast was made, and how earlier ones did."""
        facts = {
            "model": str(self.ordinary(monday).model),
            "short": self.forecaster.is_short,
            "history_weeks": self.forecaster.weeks,
            "weeks_ahead": self.ahead(monday),
            "earlier": None,
        }
        if came := sum(each.orders for each in self.earlier):
            misses = np.array([each.volume.mean - each.orders for each in self.earlier])
            facts["earlier"] = {
                "weeks": len(misses),
                "error": float(np.abs(misses).sum() / came),
                "bias": float(misses.sum() / came),
                "in_range": sum(each.volume.holds(each.orders) for each in self.earlier),
            }
        return facts


def outlook_of(settings: OrderSettings, history: History, dates: Dates) -> Outlook:
    weeks = min(settings.demand.recent_weeks or FORECAST.most_weeks, FORECAST.most_weeks)
    end = int(history.starts[-1]) + WEEK_DAYS
    start = max(int(history.starts[-weeks:][0]), end - WEEK_DAYS * FORECAST.most_weeks)
    days = history.orders.day
    assert days is not None
    daily = np.bincount(days[(days >= start) & (days < end)] - start, minlength=end - start)
    closed = np.array([bool(dates.why_closed(as_date(day))) for day in range(start, end)])
    promoted = [dates.promotion(monday_of(as_date(day))) for day in range(start, end, WEEK_DAYS)]
    series = weekly_series(
        daily.reshape(-1, WEEK_DAYS).astype(float),
        closed.reshape(-1, WEEK_DAYS),
        np.array(promoted),
    )
    after = monday_of(history.end) + dt.timedelta(WEEK_DAYS)
    outlook = Outlook(Forecaster(series), monday_of(as_date(start)), after, dates)
    if broken := int((~series.whole).sum()):
        log.info(f"{broken} week(s) have closed days or gaps, which are not a fall in demand.")
    if outlook.forecaster.is_short:
        log.warning(
            f"The history has only {outlook.forecaster.weeks} whole week(s), so the forecast is "
            f"their plain mean, with a wide range. It follows a level and a trend from "
            f"{FORECAST.fewest_weeks} weeks, and a season from two years."
        )
    return outlook


def warn_if_stale(settings: OrderSettings, history: History, monday: dt.date) -> None:
    if (weeks := (monday - history.end).days // WEEK_DAYS) > _STALE_WEEKS:
        cut = settings.demand.until == history.end
        cure = "Remove demand.until" if cut else "Export the orders up to today"
        log.warning(
            f"The history ends on {spoken(history.end)}, {weeks} weeks before the week of "
            f"{spoken(monday)}. Demand may have changed since, so do not rely on the figures. "
            f"{cure}."
        )
