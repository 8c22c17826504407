"""Lay out a history, its earlier forecasts and the coming weeks, for one plot."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

from planner.io.pages.axis import Axis, DateAxis, date_axis, number_axis
from planner.io.pages.wording import count, percent
from planner.jobs.week.problem.outlook import Outlook
from planner.solvers.demand.forecast.volume import Volume

_SHOWN_WEEKS = 156


@dataclass(frozen=True)
class Point:
    monday: dt.date
    orders: float
    low: float = 0.0
    high: float = 0.0
    whole: bool = True

    @classmethod
    def of(cls, monday: dt.date, volume: Volume, scale: float) -> "Point":
        low, high = volume.range
        return cls(monday, scale * volume.mean, scale * low, scale * high)


@dataclass(frozen=True)
class ForecastView:
    history: list[Point]
    earlier: list[Point]
    coming: list[Point]
    x: DateAxis
    y: Axis
    sentences: list[str]


def forecast_view(outlook: Outlook, mondays: Sequence[dt.date], scale: float) -> ForecastView:
    series, facts = outlook.forecaster.series, outlook.facts(mondays[0])
    history = [
        Point(monday, scale * orders, whole=bool(whole))
        for monday, orders, whole in zip(outlook.mondays, series.orders, series.whole, strict=True)
    ][-_SHOWN_WEEKS:]
    earlier = [Point.of(each.monday, each.volume, scale) for each in outlook.earlier]
    coming = [Point.of(monday, outlook.expected(monday), scale) for monday in mondays]
    weeks = count(facts["history_weeks"], "week")
    sentences = [f"The forecast is {facts['model']}, which did best on the history's {weeks}."]
    if facts["short"]:
        sentences = [f"The history has only {weeks}, so this is a plain mean with a wide range."]
    if past := facts["earlier"]:
        sentences.append(
            f"Made one week ahead, the last {count(past['weeks'], 'forecast')} missed by "
            f"{percent(past['error'])} on average, and {past['in_range']} fell in their 90% range."
        )
    if scale != 1:
        sentences.append(f"All orders are shown at {scale:.3g} times their number, as configured.")
    points = [*history, *earlier, *coming]
    y = number_axis([0, *(max(point.orders, point.high) for point in points)], margin=0.04)
    return ForecastView(history, earlier, coming, date_axis(p.monday for p in points), y, sentences)
