"""The page of a day's routes or promises opens with a headline and its main figures."""

from collections.abc import Mapping
from typing import Any

from planner.io.pages.look import Look
from planner.io.pages.route_view import RouteView
from planner.io.pages.wording import (
    Answer,
    Card,
    count,
    distance_unit,
    duration,
    figure,
    percent,
)
from planner.jobs.day.page.table_tours import Row


def routes_answer(
    view: RouteView, summary: Mapping[str, Any], geographic: bool, look: Look
) -> Answer:
    tours = [vehicle.tour for vehicle in view.vehicles]
    orders, served, unit = summary["orders"], summary["served"], distance_unit(geographic)
    if not served:
        headline = f"No order is served, out of {orders:,}." if orders else "There are no orders."
        return Answer(headline, [], [])
    share = "all" if served == orders > 1 else f"{served:,} of"
    headline = (
        f"{count(len(tours), 'vehicle')} {'serves' if len(tours) == 1 else 'serve'} {share} "
        f"{count(orders, 'order')}, with {figure(summary['distance'])} {unit} of driving."
    )
    first, last = min(tour.departure for tour in tours), max(tour.finish for tour in tours)
    sentences = [f"The day runs from {view.time(first)} to {view.time(last)}, at mean speeds."]
    lengths = sorted(tour.finish - tour.departure for tour in tours)
    if len(lengths) > 1:
        sentences.append(
            f"Shifts last from {view.duration(lengths[0])} to {view.duration(lengths[-1])}."
        )
    if even := summary.get("balance"):
        sentences.append(balance_sentence(even))
    if not view.clock:
        sentences.append("Times are in the file's own units.")
    driving = f"Time driving: {view.duration(sum(tour.driving for tour in tours))}"
    waiting = f"Time waiting: {view.duration(sum(tour.waiting for tour in tours))}"
    cards = [
        *([_cost_card(summary, look)] if "cost" in summary else []),
        Card("Unserved orders", f"{orders - served:,}", f"of {orders:,}"),
        Card("Distance", figure(summary["distance"]), unit, (driving,)),
        Card("Vehicles used", str(len(tours)), f"of {summary['vehicles']}", (waiting,)),
    ]
    if not (risk := summary.get("risk")):
        return Answer(headline, sentences, cards, _unsettled(summary))
    late, usual = (figure(risk[side]["late_probability"]) for side in ("routes", "cheapest"))
    extra = risk["cost_ratio"] - 1
    price = f"for {percent(extra)} more driving" if extra > 0 else "for no more driving"
    sentences.insert(
        0, f"In traffic, expect {late} late stops, against {usual} on the cheapest routes, {price}."
    )
    if not risk.get("service_varies"):
        sentences.insert(1, "That assumes that service never varies.")
    cards.append(Card("Late stops", late, "expected", (f"Cheapest routes: {usual}",)))
    return Answer(headline, sentences, cards, f"{_obstacle(risk)} {_unsettled(summary)}".strip())


def balance_sentence(even: Mapping[str, float]) -> str:
    if even["gap"] >= even["gap_before"]:
        return f"No more even shifts were found for {percent(even['allowed'])} more."
    price = f"{even['extra_cost']:.1%} more" if even["extra_cost"] > 0 else "no more"
    return (
        f"Balancing cut the gap between the longest and the shortest shift from "
        f"{duration(even['gap_before'])} to {duration(even['gap'])}, for {price} cost."
    )


def _cost_card(summary: Mapping[str, Any], look: Look) -> Card:
    parts = {"Vehicles": summary["vehicle_cost"], "Unserved orders": summary["unserved_cost"]}
    parts = {"Driving": summary["cost"] - sum(parts.values())} | parts
    lines = tuple(f"{name}: {look.money(part)}" for name, part in parts.items() if part)
    return Card("Cost", look.money(summary["cost"]), "", lines)


def _unsettled(summary: Mapping[str, Any]) -> str:
    if "routing" in summary.get("cut_short", ()):
        return "The time limit ended before every order had been tried, so more of them may fit."
    if summary.get("settled", True):
        return ""
    return "The search has not settled: with more time, it would probably find better routes."


def _obstacle(risk: Mapping[str, Any]) -> str:
    if risk["finite"]:
        return ""
    stops, needed = risk["obstacle"]["stops"], risk["obstacle"]["budget_needed"]
    named = ", ".join(stops[:8]) + (f" and {len(stops) - 8} more" if len(stops) > 8 else "")
    cure = f"A budget of {needed:g} would do." if needed else "No budget was found that would do."
    if not (needed or risk["obstacle"].get("stops_at_any_budget", True)):
        cure = "Give the search more time."
    return (
        "These routes do not meet the risk criterion: they are only on time at mean speeds. "
        f"It fails at {named}. {cure}"
    )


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
