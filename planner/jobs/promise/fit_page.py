"""Draw the page of `fit`."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from planner.io.pages.axis import clock_axis, number_axis
from planner.io.pages.render import render
from planner.io.pages.wording import Answer, Card, count, figure, percent


def fit_page(summary: Mapping[str, Any], notes: Sequence[str]) -> str:
    bars = [
        {
            **row,
            "start": 60 * int(row["from"][:2]),
            "low": row["factor"] - 1.96 * row["error"],
            "high": row["factor"] + 1.96 * row["error"],
        }
        for row in summary["hours"]
    ]
    return render(
        __name__,
        "fit.html",
        answer=_answer(summary),
        notes=notes,
        bars=bars,
        x=clock_axis(bar["start"] + edge for bar in bars for edge in (0, 60)),
        y=number_axis([0.95, 1.05, *(bar[edge] for bar in bars for edge in ("low", "high"))]),
        by_hour=summary["by_hour"] and json.dumps(summary["by_hour"]),
    )


def _answer(summary: Mapping[str, Any]) -> Answer:
    hours = sorted(summary["hours"], key=lambda row: row["factor"])
    if summary["by_hour"]:
        quickest, slowest = hours[0], hours[-1]
        headline = (
            f"Driving takes {percent(slowest['factor'] / quickest['factor'] - 1)} longer in the "
            f"hour from {slowest['from']} than in that from {quickest['from']}."
        )
    elif len(hours) > 1:
        headline = "Driving times show no clear difference by hour."
    else:
        headline = "Too few legs have a time of departure to tell the hours apart."
    spread = percent(summary["trip_spread"])
    cards = [Card("Whole trips vary by", spread, "", ("One deviation, fast or slow",))]
    if service := summary["service"]:
        varies = f"One deviation is {percent(service['spread'])}"
        cards.append(Card("A stop takes", figure(service["mean"]), "minutes", (varies,)))
    if held := summary["held_out"]:
        about = f"Windows meant for {percent(held['aim'])}, on {count(held['trips'], 'later trip')}"
        cards.append(Card("Held", percent(held["coverage"]), "of arrivals", (about,)))
    learnt = f"Learnt from {count(summary['legs'], 'leg')} in {count(summary['trips'], 'trip')}."
    return Answer(headline, [learnt], cards)
