"""A schedule's page opens with what the schedule achieves, in plain words and units."""

from dataclasses import replace

import numpy as np

from planner.io.pages.wording import Answer, Card, count, figure, percent, signed, trade
from planner.jobs.week.dated import DatedWeek
from planner.jobs.week.page.doubts import behaviour_doubts, doubts
from planner.model.dates import spoken
from planner.model.evaluation import FEW_WEEKS, Evaluation
from planner.model.search import Outcome


def schedule_answer(
    outcome: Outcome, changed: int | None, windowless: int, unit: str, replayed: bool
) -> Answer:
    now, before = outcome.evaluation, None if outcome.kept_previous else outcome.previous
    if now is None:
        return Answer(
            "This schedule has not been scored: the search was stopped early.",
            ["It is the best found so far. Resume the plan, or evaluate it, before you use it."],
            [],
        )
    if now.effort.withheld:
        return Answer("This schedule has not been scored.", [], [], " ".join(doubts(now)))
    orders, lost = now.estimate("orders").mean - now.mean("left"), now.mean("lost")
    served = (
        "all" if lost == 0 else f"{percent(1 - lost / (now.mean('orders') - now.mean('left')))} of"
    )
    headline = (
        f"This schedule {'would have served' if replayed else 'serves'} {served} "
        f"{count(round(orders), 'order')} a week, "
        f"with {figure(now.mean('distance'))} {unit} of driving."
    )
    weeks = count(now.weeks, "real week" if replayed else "simulated week")
    sentences = [f"These are averages over {weeks}.{_bad_week(now, replayed)}"]
    if limited := bool(outcome.schedule.caps or now.effort.live):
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
    if outcome.kept_previous:
        sentences.append("No change showed a clear gain, so the previous schedule is kept.")
    elif before is not None:
        changes = trade(now.excess_over(before, "lost"), now.excess_over(before, "distance"), unit)
        sentences.append(f"Against the previous schedule, it {changes}.")
    cards = [
        _card("Lost orders", "a week", "lost", now, before)
        if limited
        else _card("Unserved orders", "a week", "unserved", now, before),
        _card("Distance", f"{unit} a week", "distance", now, before),
    ]
    if now.lateness:
        late, overrun = now.lateness.late, percent(now.lateness.overrun_share)
        overruns = f"{overrun} of tours overrun their shift"
        cards.append(Card("Late in traffic", figure(late.mean), "a week", (overruns,)))
    if now.orders.any():
        earlier = (f"Previous schedule: {_first_choice(before)}",) if before else ()
        lines = ("are offered the day that they want most", *earlier)
        cards.append(Card("First choice of day", _first_choice(now), "of customers", lines))
    if wait := now.wait_days:
        was = before and before.wait_days
        earlier = (f"Previous schedule: {figure(was.mean)}",) if was else ()
        cards.append(Card("Wait", figure(wait.mean), "days", ("from order to delivery", *earlier)))
    if changed is not None:
        zones = count(len(outcome.schedule.windows), "zone")
        cards.append(Card("Zones that change", str(changed), f"of {zones}"))
    if replayed:
        sentences.append("Orders in zones that the schedule lacks are left out.")
    fate = "are left out of these figures" if replayed else "count as unserved"
    alert = f"There is no window for {count(windowless, 'zone')}, whose orders {fate}."
    alerts = [alert] * bool(windowless) + doubts(now) + behaviour_doubts(outcome.behaviours)
    return Answer(headline, sentences, cards, " ".join(alerts))


def week_answer(week: DatedWeek, standing: Outcome, unit: str) -> Answer:
    """A special week's page opens with that week, and sets an ordinary one beside it."""
    offered = week.outcome.schedule.windows
    bare = sum(bool(own) and not offered[zone] for zone, own in week.usual.windows.items())
    answer = schedule_answer(week.outcome, None, bare, unit, replayed=False)
    if (usual := standing.evaluation) and not usual.effort.withheld:
        answer.sentences.append(
            f"An ordinary week has {count(round(usual.estimate('orders').mean), 'order')}, with "
            f"{figure(usual.mean('lost'))} lost and {figure(usual.mean('distance'))} {unit} driven."
        )
    headline = answer.headline.replace("This", f"In the week of {spoken(week.monday)}, this", 1)
    return replace(answer, headline=headline.replace(" a week,", ","))


def _bad_week(evaluation: Evaluation, replayed: bool) -> str:
    if not evaluation.lost.any():
        return " None of them left an order unserved."
    if len(evaluation.lost) < FEW_WEEKS or replayed:  # A replayed week is a mean of several draws.
        return ""
    most = np.ceil(evaluation.sampling.quantile(evaluation.lost, 0.9))
    left = f"at most {count(most, 'order')}" if most else "no order"
    if evaluation.turned_away.any():
        return f" Nine weeks in ten lose {left}."
    return f" Nine weeks in ten leave {left} unserved."


def _card(label: str, unit: str, measure: str, now: Evaluation, before: Evaluation | None) -> Card:
    estimate, weeks, lines = now.estimate(measure), now.week_ranges[measure], []
    if several := len(now.cost) > 1:
        which = "Nine weeks in ten" if weeks.share >= 0.9 else "These weeks"
        lines.append(f"{which}: {figure(weeks.low)} to {figure(weeks.high)}")
    if spread := several and not now.vague:
        lines.append(f"95% interval of the mean: {figure(estimate.low)} to {figure(estimate.high)}")
    if before is not None:
        change = now.excess_over(before, measure)
        interval = f" ({signed(change.low)} to {signed(change.high)})" if spread else ""
        lines.append(f"Previous schedule: {figure(before.mean(measure))}")
        lines.append(f"Change: {signed(change.mean)}{interval}")
    return Card(label, figure(estimate.mean), unit, tuple(lines))


def _first_choice(evaluation: Evaluation) -> str:
    return percent(evaluation.mean("first_choice") / evaluation.mean("orders"))
