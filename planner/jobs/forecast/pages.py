"""Draw the pages of `forecast` and `backtest`."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from planner.io.pages.axis import Axis, date_axis, number_axis
from planner.io.pages.render import render
from planner.io.pages.wording import Answer, Card, count, distance_unit, figure, percent
from planner.jobs.week.page.forecast_view import ForecastView
from planner.model.dates import Dates, spoken, week_dates

Row = Mapping[str, Any]


def forecast_page(view: ForecastView, facts: Row, dates: Dates, notes: Sequence[str]) -> str:
    first = view.coming[0]
    answer = Answer(
        f"Expect {count(round(first.orders), 'order')} in the week of {spoken(first.monday)}.",
        [f"Nine times in ten, such a week has from {first.low:,.0f} to {first.high:,.0f}."],
        [],
        view.sentences[0] if facts["short"] else "",
    )
    remarks = {week.monday: _remarks(dates, week.monday) for week in view.coming}
    content = {"answer": answer, "notes": notes, "forecast": view, "remarks": remarks}
    return render(__name__, "forecast.html", "planner.jobs.week.page", **content)


def _remarks(dates: Dates, monday: dt.date) -> str:
    closed = {date: why for date in week_dates(monday) if (why := dates.why_closed(date))}
    remarks = [f"{date:%a} {date.day}: {why}" for date, why in closed.items()]
    if (factor := dates.promotion(monday)) != 1:
        remarks.append(f"a promotion of {factor:g} times")
    return "; ".join(remarks)


@dataclass(frozen=True)
class Plot:
    """Each series lists Mondays with their values."""

    title: str
    y: Axis
    stated: list[tuple[dt.date, float]]
    came: list[tuple[dt.date, float]]
    band: list[tuple[dt.date, float, float]]
    unchanged: list[tuple[dt.date, float]]


def backtest_page(rows: Sequence[Row], found: Row, geographic: bool, notes: Sequence[str]) -> str:
    rows = [{**row, "week": dt.date.fromisoformat(row["week"])} for row in rows]
    plots = [
        _plot("Cost", rows, "stated_cost", "cost"),
        _plot("Orders", rows, "forecast", "orders"),
        _plot("Unserved orders", rows, "stated_unserved", "unserved"),
    ]
    return render(
        __name__,
        "backtest.html",
        answer=_answer(found, distance_unit(geographic)),
        notes=notes,
        rows=rows,
        x=date_axis(row["week"] for row in rows),
        plots=[plot for plot in plots if plot.came],
    )


def _plot(title: str, rows: Sequence[Row], stated: str, came: str) -> Plot:
    def series(*keys: str) -> list[Any]:
        known = (row for row in rows if all(row.get(key) is not None for key in keys))
        return [(row["week"], *(row[key] for key in keys)) for row in known]

    lines = series(stated), series(came), series(f"{stated}_low", f"{stated}_high")
    unchanged = series(f"unchanged_{came}")
    values = [value for line in (*lines, unchanged) for point in line for value in point[1:]]
    return Plot(title, number_axis([0, *values], margin=0.04), *lines, unchanged)


def _answer(found: Row, unit: str) -> Answer:
    cost, weeks = found["cost"], count(found["orders"]["weeks"], "week")
    headline = f"There was no time to route these {weeks} well."
    if cost:
        headline = (
            f"Over {count(cost['weeks'], 'week')}, the plans stated a cost of "
            f"{figure(cost['stated'])} a week, and it came to {figure(cost['came'])}."
        )
    sentences = [
        "Each week was planned from the orders before it alone. Its real orders then chose among "
        "that plan's windows, as the config says that customers do, and were routed."
    ]
    units = {
        "orders": "a week",
        "cost": "a week",
        "distance": f"{unit} a week",
        "unserved": "a week",
    }
    cards = [_card(name, units[name], found[name]) for name in units if found[name]]
    if saves := found["replanning_saves"]:
        spread = f"{figure(saves['low'])} to {figure(saves['high'])}"
        lines = ("against the timetable left unchanged", f"95% interval: {spread}")
        cards.append(Card("Re-planning saves", figure(saves["mean"]), "a week", lines))
        if saves["low"] <= 0:
            verdict = "was dearer than" if saves["high"] < 0 else "showed no clear gain over"
            sentences.append(f"Planning every week {verdict} the timetable left unchanged.")
    return Answer(headline, sentences, cards)


def _card(name: str, unit: str, own: Row) -> Card:
    lines = [f"Stated: {figure(own['stated'])}"]
    if "error" in own and name != "unserved":
        lines.append(f"A week is off by {percent(own['error'])}")
    if "in_range" in own:
        lines.append(f"{own['in_range']} of {own['weeks']} in the 90% range")
    return Card(name.capitalize(), figure(own["came"]), unit, tuple(lines))
