"""Spans give a tour's least duration, after Vidal, Crainic, Gendreau and Prins (2013).

They are exact on a day that needs no `clocks`. On any other they are an estimate that ranks
positions: each leg keeps the factor of the hour that it had, and the break counts as work.
"""

import math
from typing import Any, NamedTuple

from planner.model.arrays import Records
from planner.solvers.engine.compiled import inlined
from planner.solvers.routing.data import DayData
from planner.solvers.routing.steps import visit_stay


class Span(NamedTuple):
    """Visits that are begun at a time t, no later than `latest`, end at max(t + busy, end)."""

    busy: float
    end: float
    latest: float


@inlined
def join_spans(first: Span, minutes: float, second: Span) -> Span:
    """Join two runs of visits with a leg of so many minutes between them."""
    return Span(
        first.busy + minutes + second.busy,
        max(first.end + (minutes + second.busy), second.end),
        min(first.latest, second.latest - (minutes + first.busy)),
    )


@inlined
def stop_span(stop: Any, stay: float) -> Span:
    return Span(stay, stop.earliest + stay, stop.latest)


@inlined
def span_prefix(summary: Any) -> Span:
    return Span(summary.prefix_busy, summary.prefix_end, summary.prefix_latest)


@inlined
def span_suffix(summary: Any) -> Span:
    return Span(summary.suffix_busy, summary.suffix_end, summary.suffix_latest)


@inlined
def busy_time(van: Any, tour: Span) -> float:
    """Count the minutes of a whole tour that are not spent waiting."""
    owed = (tour.latest < van.break_earliest) & (tour.end > van.break_latest)
    owed |= tour.busy > van.break_after
    return float(tour.busy + (van.break_length if owed else 0.0))


@inlined
def least_duration(van: Any, tour: Span) -> float:
    return max(busy_time(van, tour), tour.end - tour.latest)


@inlined
def duration_with(
    van: Any, summaries: Records, after: int, stop: Any, stay: float, there: float, onward: float
) -> float:
    """Give the tour's least duration with a stop after that visit, from its two legs' minutes."""
    before, following = summaries[after], summaries[after + 1]
    span = join_spans(span_prefix(before), there * before.factor, stop_span(stop, stay))
    return least_duration(van, join_spans(span, onward * before.factor, span_suffix(following)))


@inlined
def label_spans(
    day: DayData, van: Any, visits: Records, summaries: Records, length: int, first: int, last: int
) -> Span:
    """Summarise the prefixes from visit `first` on, and the suffixes from `last` down.

    Returns the span of the whole tour.
    """
    start, end = summaries[0], summaries[length + 1]
    start.prefix_busy, start.prefix_end, start.prefix_latest = 0.0, visits[0].depart, math.inf
    end.suffix_busy, end.suffix_end, end.suffix_latest = 0.0, van.opens, van.closes
    span = span_prefix(summaries[first - 1])
    for position in range(first, length + 1):
        before, visit, summary = visits[position - 1], visits[position], summaries[position]
        own = stop_span(day.stops[visit.place], visit_stay(day, before, visit))
        span = join_spans(span, before.minutes * summaries[position - 1].factor, own)
        summary.prefix_busy, summary.prefix_end, summary.prefix_latest = span
    span = span_suffix(summaries[last + 1])
    for position in range(last, 0, -1):
        before, visit, summary = visits[position - 1], visits[position], summaries[position]
        own = stop_span(day.stops[visit.place], visit_stay(day, before, visit))
        span = join_spans(own, visit.minutes * summary.factor, span)
        summary.suffix_busy, summary.suffix_end, summary.suffix_latest = span
    return join_spans(span_prefix(start), visits[0].minutes * start.factor, span)
