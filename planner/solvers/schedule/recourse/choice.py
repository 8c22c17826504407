"""Find which window each customer takes under a plan, as they book in turn."""

import numpy as np

from planner.model.arrays import Floats, Records
from planner.model.calendar import MAX_CYCLE_DAYS
from planner.solvers.demand.behaviour import Logit, time_weight
from planner.solvers.demand.scenarios import Sample
from planner.solvers.engine.compiled import inlined, inner
from planner.solvers.schedule.recourse.caps import Room
from planner.solvers.schedule.recourse.days import Prices, Scratch
from planner.solvers.schedule.recourse.plans import BLANK

NOT_BOOKED = -1
_DAYS = 1 << MAX_CYCLE_DAYS.bit_length()
"""A booking is its day, plus this for each of the zone's earlier windows on that day."""


@inlined
def window_weight(model: Logit, plan: Records, zone: int, day: int, number: int) -> float:
    window = plan[zone, day, number]
    return 0.0 if window.end == BLANK else time_weight(model, window.start)


@inlined
def day_weight(model: Logit, plan: Records, zone: int, day: int) -> float:
    weight = 0.0
    for number in range(plan.shape[2]):
        weight += window_weight(model, plan, zone, day, number)
    return weight


@inlined
def is_next_turn(model: Logit, plan: Records, zone: int, ordered: int, day: int) -> bool:
    """A customer looks only at the next date of each of the zone's weekdays, in any cycle."""
    found = True
    if model.week_days < plan.shape[1]:
        for other in range(day % model.week_days, plan.shape[1], model.week_days):
            sooner = model.waits[ordered, other] < model.waits[ordered, day]
            found &= not (sooner and plan[zone, other, 0].end != BLANK)
    return found


@inlined
def pick_window(model: Logit, plan: Records, room: Room, zone: int, day: int, ball: float) -> int:
    """Pick the window in which `ball` falls, with the open ones' weights laid end to end."""
    picked = 0
    for number in range(plan.shape[2]):
        weight = window_weight(model, plan, zone, day, number)
        if weight and ball >= 0 and not (len(room.left) and room.left[zone, day, number] <= 0):
            picked, ball = number, ball - weight
    return picked


@inlined
def _best_day(
    model: Logit, drawn: Sample, plan: Records, weights: Floats, week: int, number: int
) -> int:
    """Pick the customer's day under these weights, or `NOT_BOOKED` where leaving is better."""
    taste, behaviour = drawn.tastes[drawn.weeks[week].first + number], drawn.weeks[week].behaviour
    chosen, least, appeal = NOT_BOOKED, np.inf, 0.0
    for day in range(weights.shape[1]):
        weight = weights[taste.zone, day] * is_next_turn(
            model, plan, taste.zone, taste.ordered, day
        )
        appeal += weight * model.appeal[behaviour, taste.ordered, day]
        if weight and taste.keys[day] < least * weight:
            chosen, least = day, taste.keys[day] / weight
    return NOT_BOOKED if appeal < taste.least_appeal else chosen


@inner
def _reweigh(model: Logit, plan: Records, room: Room, day: int) -> None:
    for zone in range(len(plan)):
        room.weights[zone, day] = 0.0
        for number in range(plan.shape[2]):
            if min(room.left[zone, day, number], room.left[-1, day, 0]) > 0:
                room.weights[zone, day] += window_weight(model, plan, zone, day, number)


@inner
def _take_overlapping(plan: Records, room: Room, zone: int, day: int, window: int) -> bool:
    """Take a place in each window that overlaps this one, and say whether that filled any."""
    taken, filled = plan[zone, day, window], False
    for row in range(len(plan)):
        for number in range(plan.shape[2]):
            other = plan[row, day, number]
            if other.start < taken.end and taken.start < other.end:
                room.left[row, day, number] -= 1
                filled = filled or room.left[row, day, number] == 0
    return filled


@inlined
def book_week(
    model: Logit, drawn: Sample, scratch: Scratch, plan: Records, week: int
) -> tuple[int, int, int, float]:
    """Book the customers in turn, into `scratch.booked`.

    Returns the first choices on offer, those who left, those turned away, and the summed wait.
    """
    room, capped = scratch.room, len(scratch.room.caps) > 0
    for zone in range(len(plan)):
        for day in range(plan.shape[1]):
            scratch.weights[zone, day] = day_weight(model, plan, zone, day)
    for day in range(plan.shape[1] if capped else 0):
        for row in range(len(room.caps)):
            for number in range(plan.shape[2]):
                room.left[row, day, number] = room.caps[row, day, number]
        _reweigh(model, plan, room, day)
    weights, firsts, left, turned_away, wait = (
        room.weights if capped else scratch.weights,
        0,
        0,
        0,
        0.0,
    )
    for number in range(drawn.weeks[week].count):
        taste, wanted, offered = drawn.tastes[drawn.weeks[week].first + number], -1, 0.0
        least = np.inf
        for day in range(plan.shape[1]):
            offered += scratch.weights[taste.zone, day]
            key = taste.keys[day] / model.wanted[day]
            if model.waits[taste.ordered, day] < model.near and (wanted < 0 or key < least):
                wanted, least = day, key
        firsts += scratch.weights[taste.zone, wanted] > 0
        day = scratch.booked[number] = _best_day(model, drawn, plan, weights, week, number)
        if day == NOT_BOOKED:
            if (
                capped
                and _best_day(model, drawn, plan, scratch.weights, week, number) != NOT_BOOKED
            ):
                turned_away += 1
            elif offered:
                left += 1
            continue
        window = pick_window(
            model, plan, room, taste.zone, day, taste.pick * weights[taste.zone, day]
        )
        scratch.booked[number] += _DAYS * window
        wait += model.waits[taste.ordered, day]
        if capped:
            if room.overlapping:
                filled = _take_overlapping(plan, room, taste.zone, day, window)
            else:
                room.left[taste.zone, day, window] -= 1
                filled = room.left[taste.zone, day, window] == 0
            room.left[-1, day, 0] -= 1
            if filled or room.left[-1, day, 0] == 0:
                _reweigh(model, plan, room, day)
    return firsts, left, turned_away, wait


@inlined
def choice_cost(prices: Prices, firsts: float, left: float, wait: float) -> float:
    """Give the part of a week's cost that needs no routing."""
    return prices.left * left + prices.wait * wait - prices.first_choice * firsts


@inlined
def gather(drawn: Sample, scratch: Scratch, week: int, day: int) -> int:
    """Copy out the customers whom `book_week` put on this day, and count them."""
    count, first, room = 0, drawn.weeks[week].first, scratch.most_orders + 1
    for index in range(first, first + drawn.weeks[week].count):
        booked = scratch.booked[drawn.customers[index].number]
        if booked % _DAYS == day:
            count += 1
            scratch.customers[min(count, room)] = drawn.customers[index]
            scratch.customers[min(count, room)].window = booked // _DAYS
    return count
