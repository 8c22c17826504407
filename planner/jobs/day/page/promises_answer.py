"""The opening of the page of a day's promises."""

from collections.abc import Mapping
from typing import Any

from planner.io.pages.wording import Answer, Card, count, figure, percent
from planner.jobs.day.page.table_tours import Row


def promises_answer(promises: list[Row], summary: Mapping[str, Any]) -> Answer:
    if not promises:
        return Answer("There are no customers to promise a window to.", [], [])
    widths = [row["end_min"] - row["start_min"] for row in promises]
    weakest = min(promises, key=lambda row: row["on_time"])
    width, kept = summary["mean_width"], percent(summary["on_time"])
    headline = (
        f"The windows promised to {count(len(promises), 'customer')} are "
        f"{count(width, 'minute')} wide on average, and {kept} should be kept."
    )
    sentence = (
        "A promise is kept when service starts inside its window. "
        f"The windows were set by the {summary['method']} method."
    )
    spread = f"From {figure(min(widths))} to {figure(max(widths))}"
    least = f"Least sure: {weakest['order_id']}, at {percent(weakest['on_time'])}"
    early = f"Early: {count(summary['expected_early'], 'minute')} a customer"
    cards = [
        Card("Mean width", figure(width), "minutes", (spread,)),
        Card("Kept", kept, "of promises", (least,)),
        Card("Expected lateness", figure(summary["expected_late"]), "minutes a customer", (early,)),
    ]
    assumption = summary.get("service_assumption")
    return Answer(headline, [sentence, assumption] if assumption else [sentence], cards)
