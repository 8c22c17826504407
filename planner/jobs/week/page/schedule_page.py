"""Draw the page of `plan` and `evaluate`."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from planner.io.pages.axis import number_axis
from planner.io.pages.colours import BLUES, ORANGES, Swatch, shade, window_swatches
from planner.io.pages.look import PLAIN, Look
from planner.io.pages.render import render
from planner.io.pages.route_view import route_view
from planner.io.pages.tours import sample_tours
from planner.io.pages.wording import count, distance_unit, figure, hours
from planner.io.schedules.by_day import windows_by_day
from planner.jobs.week.against import Saving
from planner.jobs.week.dated import DatedWeek
from planner.jobs.week.page.day_load import day_loads
from planner.jobs.week.page.doubts import behaviour_doubts, doubts
from planner.jobs.week.page.forecast_view import ForecastView
from planner.jobs.week.page.map_layer import Layer, Paint, map_layer
from planner.jobs.week.page.schedule_answer import Scored, other_name, schedule_answer, week_answer
from planner.jobs.week.page.zone_map import ZoneMap, zone_map
from planner.jobs.week.roster import roster_rows
from planner.model.calendar import WEEKDAYS
from planner.model.clock import hhmm
from planner.model.evaluation import Evaluation
from planner.model.outlines import Outlines
from planner.model.problem import Problem
from planner.model.routes import SampleDay
from planner.model.schedule import Schedule, Window
from planner.model.search import Outcome


@dataclass(frozen=True)
class ZoneRow:
    """A zone's orders and unserved orders are a mean week's, and 0 without an evaluation."""

    name: str
    windows: dict[str, list[Window]]
    orders: float
    unserved: float
    wait: float
    """The mean wait is in days, or NaN."""


def schedule_page(
    problem: Problem,
    outcome: Outcome,
    *,
    sample_days: Sequence[SampleDay] = (),
    previous: Schedule | None = None,
    outlines: Outlines | None = None,
    notes: Sequence[str] = (),
    replayed: bool = False,
    estimated: int = 0,
    week: DatedWeek | None = None,
    forecast: ForecastView | None = None,
    savings: Sequence[Saving] = (),
    caveats: Sequence[str] = (),
    look: Look = PLAIN,
) -> str:
    """`estimated` is the number of orders that were placed by their postcode alone."""
    schedule, evaluation, gain = outcome.schedule, outcome.evaluation, None
    if evaluation and evaluation.effort.withheld:
        evaluation = None
    if evaluation and outcome.start:
        gain = outcome.start.excess_over(evaluation)
    geographic = problem.travel.geographic
    unit = distance_unit(geographic)
    rows = _zone_rows(problem, schedule, evaluation)
    windows = [window for row in rows for window in schedule.windows.get(row.name, ())]
    used = {day.name for day in problem.days.over(1)} | {window.day for window in windows}
    days = sorted(used, key=_day_order(problem).index)
    swatches = window_swatches(windows)
    zones = zone_map(problem, outlines, look)
    day_layers = {day: _day_layer(zones, rows, day, swatches) for day in days}
    paints = [paint for layer in day_layers.values() for paint in layer.paints.values()]
    changed = schedule.changed_zones(previous) if previous else None
    missed = sorted((row for row in rows if row.unserved > 0), key=lambda row: -row.unserved)
    waiting = sorted((row for row in rows if row.wait >= 0), key=lambda row: -row.wait)
    # The busiest day is the one that tests the schedule.
    sample = max(sample_days, key=lambda day: day.problem.customers, default=None)
    windowless = sum(not row.windows for row in rows)
    changes = None if changed is None else len(changed)
    scored = Scored(problem, look, replayed, savings)
    answer = schedule_answer(outcome, scored, changes, windowless)
    week_loads = []
    if week and week.special:
        answer = week_answer(week, outcome, scored)
        if (own := week.outcome.evaluation) and not own.effort.withheld:
            week_loads = day_loads(week.problem, own)
    if estimated:
        answer.sentences.append(
            f"The places of {count(estimated, 'past order')} are estimates from their postcodes, "
            "so the distances are estimates too."
        )
    return render(
        __name__,
        "schedule.html",
        answer=answer,
        problem=problem,
        outcome=outcome,
        evaluation=evaluation,
        gain=gain,
        previous=previous,
        week=week,
        look=look,
        savings=savings,
        caveats=caveats,
        other_name=other_name,
        roster=roster_rows(problem, outcome) if evaluation else [],
        doubts=[
            *(doubts(outcome.evaluation) if outcome.evaluation else ()),
            *behaviour_doubts(outcome.behaviours),
        ],
        week_loads=week_loads,
        forecast=forecast,
        changed=changed,
        replayed=replayed,
        notes=notes,
        unit=unit,
        days=days,
        rows=rows,
        swatches=swatches,
        zones=zones,
        day_layers=day_layers,
        stripes=sorted({paint.stripes for paint in paints if paint.stripes}),
        loads=day_loads(problem, evaluation) if evaluation else [],
        missed=missed,
        missed_layer=_missed_layer(zones, missed),
        missed_ramp=ORANGES,
        window_caps=_window_caps(schedule),
        waiting=waiting,
        wait_layer=_wait_layer(zones, waiting),
        wait_ramp=BLUES,
        sample=sample,
        routes=sample
        and route_view(
            sample_tours(sample),
            geographic,
            unserved=sample.points[list(sample.routes.unserved)],
            backdrop=zones.frame,
        ),
        cost_axis=number_axis(point.cost for point in outcome.trace),
    )


def _window_caps(schedule: Schedule) -> dict[str, list[int]]:
    """Give the indices of each zone's caps."""
    numbers: dict[str | None, list[int]] = {}
    for number, cap in enumerate(schedule.caps):
        numbers.setdefault(cap.zone, []).append(number)
    return {zone: numbers[zone] for zone in schedule.windows if zone in numbers}


def _day_order(problem: Problem) -> list[str]:
    """List the config's own days, and then any other day that an edited schedule names."""
    return [*(day.name for day in problem.days), *WEEKDAYS]


def _zone_rows(problem: Problem, schedule: Schedule, scores: Evaluation | None) -> list[ZoneRow]:
    return [
        ZoneRow(
            zone.name,
            windows_by_day(schedule.windows.get(zone.name, ())),
            float(scores.zone_orders[number]) if scores else 0.0,
            float(scores.zone_unserved[number]) if scores else 0.0,
            float(scores.zone_wait[number]) if scores else math.nan,
        )
        for number, zone in enumerate(problem.zones)
    ]


def _day_layer(zones: ZoneMap, rows: list[ZoneRow], day: str, swatches: dict[str, Swatch]) -> Layer:
    paints = [
        _day_paint(row.name, row.windows[day], swatches)
        for row in sorted(rows, key=lambda row: -row.orders)
        if day in row.windows
    ]
    return map_layer(zones, paints)


def _day_paint(zone: str, windows: list[Window], swatches: dict[str, Swatch]) -> Paint:
    starts = [hhmm(w.start) + f" wk {w.week}" * (w.every > 1) for w in windows]
    fills = tuple(dict.fromkeys(swatches[hours(window)].fill for window in windows))
    return Paint(
        zone,
        swatches[hours(windows[0])],
        ", ".join(starts) if len(starts) <= 2 else f"{starts[0]} +{len(starts) - 1}",
        f"{windows[0].day} {', '.join(hours(w) + w.turn for w in windows)}",
        fills if len(fills) > 1 else (),
    )


def _missed_layer(zones: ZoneMap, missed: list[ZoneRow]) -> Layer:
    paints = [
        Paint(
            row.name,
            Swatch(shade(ORANGES, row.unserved / missed[0].unserved)),
            figure(row.unserved),
            f"{figure(row.unserved)} of {figure(row.orders)} orders a week unserved",
        )
        for row in missed
    ]
    return map_layer(zones, paints, labelled=10)


def _wait_layer(zones: ZoneMap, waiting: list[ZoneRow]) -> Layer:
    """The ramp spans at least a day, so that chance differences do not look large."""
    span = max(1.0, waiting[0].wait - waiting[-1].wait) if waiting else 1.0
    paints = [
        Paint(
            row.name,
            Swatch(shade(BLUES, (row.wait - waiting[-1].wait) / span)),
            f"{row.wait:.1f}",
            f"{row.wait:.1f} days from order to delivery",
        )
        for row in waiting
    ]
    return map_layer(zones, paints, labelled=40)
