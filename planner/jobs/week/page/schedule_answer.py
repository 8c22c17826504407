"""A schedule's page opens with what the schedule achieves, in plain words and units."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from planner.io.pages.look import Look
from planner.io.pages.wording import (
    Answer,
    Card,
    count,
    distance_unit,
    figure,
    percent,
    signed,
    trade,
)
from planner.jobs.week.against import HISTORY, Saving
from planner.jobs.week.dated import DatedWeek
from planner.jobs.week.page.doubts import behaviour_doubts, plain_doubts
from planner.jobs.week.roster import RosterRow, roster_rows
from planner.model.dates import spoken
from planner.model.evaluation import Estimate, Evaluation
from planner.model.problem import Problem
from planner.model.search import Outcome


@dataclass(frozen=True)
class Scored:
    """These say how a schedule was scored, and how its figures are to be written."""

    problem: Problem
    look: Look
    replayed: bool = False
    savings: Sequence[Saving] = ()

    @property
    def unit(self) -> str:
        return distance_unit(self.problem.travel.geographic)


def schedule_answer(
    outcome: Outcome, scored: Scored, changed: int | None, windowless: int
) -> Answer:
    now, before = outcome.evaluation, None if outcome.kept_previous else outcome.previous
    if now is None:
        return Answer(
            "This schedule has not been scored: the search was stopped early.",
            ["It is the best found so far. Resume the plan, or evaluate it, before you use it."],
            [],
        )
    if now.effort.withheld:
        return Answer("This schedule has not been scored.", [], [], " ".join(plain_doubts(now)))
    against = [(each.name, each.change["cost"]) for each in scored.savings]
    against += [("the previous schedule", now.excess_over(before))] if before else []
    verb = "would have cost" if scored.replayed else "costs"
    headline = f"This schedule {verb} {scored.look.money(now.mean('cost'))} a week"
    if against:
        headline += f": {_than(*against[0], scored.look)}"
    limited = bool(outcome.schedule.caps or now.effort.live)
    cards = [
        _cost_card(now, scored),
        *(_saving_card(*each, now.vague, scored.look) for each in against[:1]),
        _vehicles_card(roster_rows(scored.problem, outcome)),
        _card("Lost orders" if limited else "Unserved orders", "a week", "lost", now, before),
        _card("Distance", f"{scored.unit} a week", "distance", now, before),
        *_customer_cards(now, before),
    ]
    if changed is not None:
        zones = count(len(outcome.schedule.windows), "zone")
        cards.append(Card("Zones that change", str(changed), f"of {zones}"))
    sentences = _sentences(outcome, now, scored)
    if outcome.kept_previous:
        sentences.append("No change showed a clear gain, so the previous schedule is kept.")
    elif before is not None:
        lost, driven = (now.excess_over(before, name) for name in ("lost", "distance"))
        sentences.append(f"Against the previous schedule, it {trade(lost, driven, scored.unit)}.")
    elif not against:
        sentences.append("It has not been compared with what you do today.")
    apart = scored.replayed and not scored.savings
    if apart:
        sentences.append("Orders in zones that the schedule lacks are left out.")
    fate = "are left out of these figures" if apart else "count as unserved"
    alerts = [f"There is no window for {count(windowless, 'zone')}, whose orders {fate}."]
    alerts = (
        alerts * bool(windowless) + plain_doubts(now) + behaviour_doubts(outcome.behaviours, False)
    )
    return Answer(f"{headline}.", sentences, cards, " ".join(alerts))


def week_answer(week: DatedWeek, standing: Outcome, scored: Scored) -> Answer:
    """A special week's page opens with that week, and sets an ordinary one beside it."""
    offered = week.outcome.schedule.windows
    bare = sum(bool(own) and not offered[zone] for zone, own in week.usual.windows.items())
    answer = schedule_answer(week.outcome, replace(scored, problem=week.problem), None, bare)
    if (usual := standing.evaluation) and not usual.effort.withheld:
        orders = count(round(usual.estimate("orders").mean), "order")
        answer.sentences[-1:] = [
            f"An ordinary week costs {scored.look.money(usual.mean('cost'))}, and loses "
            f"{figure(usual.mean('lost'))} of {orders}."
        ]
    headline = answer.headline.replace("This", f"In the week of {spoken(week.monday)}, this", 1)
    return replace(answer, headline=headline.replace(" a week.", "."))


def other_name(name: str) -> str:
    return "your past deliveries" if name == HISTORY else name


def _than(name: str, change: Estimate, look: Look) -> str:
    if change.low <= 0 <= change.high:
        return f"about the same as {other_name(name)}"
    way = "less" if change.mean < 0 else "more"
    return f"{look.money(abs(change.mean))} {way} than {other_name(name)}"


def _sentences(outcome: Outcome, now: Evaluation, scored: Scored) -> list[str]:
    orders, lost = now.estimate("orders").mean - now.mean("left"), now.mean("lost")
    share = f"{percent(1 - lost / (now.mean('orders') - now.mean('left')))} of" if lost else "all"
    weeks = count(now.weeks, "real week" if scored.replayed else "simulated week")
    sentences = [
        f"It {'would have served' if scored.replayed else 'serves'} {share} "
        f"{count(round(orders), 'order')} a week, "
        f"with {figure(now.mean('distance'))} {scored.unit} of driving.",
        f"These are averages over {weeks}.",
    ]
    if not now.lost.any():
        sentences.append("None of them left an order unserved.")
    elif outcome.schedule.caps or now.effort.live:
        limit = "Checking the routes turns" if now.effort.live else "The caps turn"
        sentences.append(
            f"{limit} away {count(now.mean('turned_away'), 'customer')} a week, and "
            f"{count(now.mean('unserved'), 'accepted order')} go unserved."
        )
    if now.left.any():
        sentences.append(
            f"Another {count(now.mean('left'), 'customer')} a week see no window that suits them, "
            "and leave."
        )
    if now.lateness:
        sentences.append(
            f"Driving times vary, so of those served, {count(now.lateness.late.mean, 'order')} a "
            f"week will be late, and {percent(now.lateness.overrun_share)} of tours will overrun."
        )
    return sentences


def _cost_card(now: Evaluation, scored: Scored) -> Card:
    """The parts add up to the cost."""
    costs, money = scored.problem.costs, scored.look.money
    parts = {
        "Driving": costs.distance * now.mean("distance"),
        "Vehicles": now.mean("vehicle_cost") if now.vehicle_cost.any() else 0.0,
        "Lost orders": costs.unserved * now.mean("unserved")
        + costs.turned_away * now.mean("turned_away"),
    }
    parts["Customers' waits and choices"] = now.mean("cost") - sum(parts.values())
    lines = [f"{name}: {money(part)}" for name, part in parts.items() if abs(part) >= 0.005]
    return Card("Cost", money(now.mean("cost")), "a week", (*lines, *_ranges(now, "cost", money)))


def _saving_card(name: str, change: Estimate, vague: bool, look: Look) -> Card:
    sign = 1 if change.mean > 0 else -1
    low, high = sorted((sign * change.low, sign * change.high))
    lines = [f"against {other_name(name)}"]
    if high > low and not vague:
        lines.append(f"95% interval: {look.money(low)} to {look.money(high)}")
    label = "Extra cost" if sign > 0 else "Saving"
    return Card(label, look.money(abs(change.mean)), "a week", tuple(lines))


def _vehicles_card(rows: Sequence[RosterRow]) -> Card:
    days = dict.fromkeys(row.day for row in rows if row.vehicles)
    have = {day: sum(row.vehicles for row in rows if row.day == day) for day in days}
    used = {day: sum(row.used or 0 for row in rows if row.day == day) for day in days}
    least, most = min(have.values()), max(have.values())

    def by_day(counts: Mapping[str, float]) -> str:
        return ", ".join(
            f"{day}\xa0{round(each, 1 if most < 10 else 0):g}" for day, each in counts.items()
        )

    lines = [by_day(have)] * (least < most) + [f"Driving in a mean week: {by_day(used)}"]
    return Card(
        "Vehicles", f"{least} to {most}" if least < most else str(most), "a day", tuple(lines)
    )


def _customer_cards(now: Evaluation, before: Evaluation | None) -> Iterator[Card]:
    if now.lateness:
        late, overrun = now.lateness.late, percent(now.lateness.overrun_share)
        overruns = f"{overrun} of tours overrun their shift"
        yield Card("Late in traffic", figure(late.mean), "a week", (overruns,))
    if now.orders.any():
        earlier = (f"Previous schedule: {_first_choice(before)}",) if before else ()
        lines = ("are offered the day that they want most", *earlier)
        yield Card("First choice of day", _first_choice(now), "of customers", lines)
    if wait := now.wait_days:
        was = before and before.wait_days
        earlier = (f"Previous schedule: {figure(was.mean)}",) if was else ()
        yield Card("Wait", figure(wait.mean), "days", ("from order to delivery", *earlier))


def _ranges(now: Evaluation, measure: str, text: Callable[[float], str] = figure) -> Iterator[str]:
    if len(now.cost) < 2:
        return
    estimate, weeks = now.estimate(measure), now.week_ranges[measure]
    which = "Nine weeks in ten" if weeks.share >= 0.9 else "These weeks"
    yield f"{which}: {text(weeks.low)} to {text(weeks.high)}"
    if not now.vague:
        yield f"95% interval of the mean: {text(estimate.low)} to {text(estimate.high)}"


def _card(label: str, unit: str, measure: str, now: Evaluation, before: Evaluation | None) -> Card:
    lines = list(_ranges(now, measure))
    if before is not None:
        change, spread = now.excess_over(before, measure), len(now.cost) > 1 and not now.vague
        interval = f" ({signed(change.low)} to {signed(change.high)})" if spread else ""
        lines.append(f"Previous schedule: {figure(before.mean(measure))}")
        lines.append(f"Change: {signed(change.mean)}{interval}")
    return Card(label, figure(now.mean(measure)), unit, tuple(lines))


def _first_choice(evaluation: Evaluation) -> str:
    return percent(evaluation.mean("first_choice") / evaluation.mean("orders"))
