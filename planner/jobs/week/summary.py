"""Lay out evaluations and outcomes for summary.json, and warn of doubts about their figures."""

import logging
import math
from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

from planner.jobs.export.slots import cutoff
from planner.jobs.week.page.doubts import behaviour_doubts, doubts, time_doubt
from planner.jobs.week.problem.case import Case
from planner.model.clock import hhmm
from planner.model.control import Deadline
from planner.model.cut_short import warn_cut_short
from planner.model.evaluation import Behaviour, Evaluation
from planner.model.schedule import Schedule
from planner.model.search import Outcome
from planner.solvers.demand.profile import profile

MEASURES = ("unserved", "distance", "cost")
FLEET = ("vehicles", "hours")
_OF_CAPS = ("turned_away", "lost")
_START_SECONDS = 5


def weekly_figures(evaluation: Evaluation | None) -> dict[str, Any]:
    """Give each measure's weekly mean and 95% interval, unless there are none to be trusted."""
    names = ("orders", "first_choice_share", "week_range", "late", "overrun_share", "evaluation")
    nothing: dict[str, Any] = dict.fromkeys(
        (*MEASURES, *FLEET, *names, "left", "wait_days", "vehicle_cost", *_OF_CAPS)
    )
    if evaluation is None:
        return nothing
    effort = evaluation.effort
    nothing["evaluation"] = {
        "weeks": evaluation.weeks,
        "routing_rounds": effort.rounds,
        "settled": effort.settled,
        "withheld": effort.withheld,
        "brief_rounds": effort.brief_rounds or None,
        "careful_days": effort.careful_days or None,
        "vague": evaluation.vague,
        "enough_time_limit": round(effort.enough_seconds) or None,
    }
    if not len(evaluation.cost):
        return nothing
    firsts, wait = evaluation.ratio("first_choice", "orders"), evaluation.wait_days
    without_routing = nothing | {
        **{name: asdict(evaluation.estimate(name)) for name in ("orders", "left", "turned_away")},
        "first_choice_share": firsts and firsts.mean,
        "wait_days": wait and asdict(wait),
    }
    if effort.withheld:
        return without_routing
    return without_routing | {
        **{
            name: asdict(evaluation.estimate(name))
            for name in (*MEASURES, *FLEET, "vehicle_cost", "lost")
        },
        "week_range": {name: asdict(each) for name, each in evaluation.week_ranges.items()},
        **(asdict(lateness) if (lateness := evaluation.lateness) else {}),
    }


def with_enough_limit(evaluation: Evaluation, share: float, deadline: Deadline) -> Evaluation:
    """Turn the seconds that withheld figures need into the limit of a whole command.

    The command gives at least `share` of its time to scoring, once it has read its input.
    """
    if not evaluation.effort.enough_seconds:
        return evaluation
    seconds = _START_SECONDS + deadline.elapsed + evaluation.effort.enough_seconds / share
    step = 10 if seconds < 200 else 60
    effort = replace(evaluation.effort, enough_seconds=step * math.ceil(seconds / step))
    return replace(evaluation, effort=effort)


def warn_of_doubts(evaluation: Evaluation | None) -> None:
    if evaluation is None:
        return
    for doubt in doubts(evaluation):
        if doubt == time_doubt(evaluation):
            warn_cut_short("scoring", doubt)
        else:
            logging.getLogger("planner").warning(doubt)


def warn_of_behaviours(rows: Sequence[Behaviour]) -> None:
    for doubt in behaviour_doubts(rows):
        logging.getLogger("planner").warning(doubt)


def paired_difference(one: Evaluation, other: Evaluation) -> dict[str, dict[str, float]] | None:
    """Give `one` less `other` in each measure, unless either is withheld."""
    if one.effort.withheld or other.effort.withheld:
        return None
    return {name: asdict(one.excess_over(other, name)) for name in (*MEASURES, "lost", *FLEET)}


def search_figures(outcome: Outcome) -> dict[str, Any]:
    kind = "bound" if outcome.gap_is_bound else "estimate"
    start, found = outcome.start, outcome.evaluation
    return {
        "search_gain": paired_difference(start, found) if start and found else None,
        "kept_start": outcome.kept_start,
        "replications": [asdict(replication) for replication in outcome.replications],
        "gap": None if outcome.gap is None else {**asdict(outcome.gap), "kind": kind},
        **asdict(outcome.counters),
        "behaviours": [asdict(behaviour) for behaviour in outcome.behaviours],
    }


def cap_figures(outcome: Outcome) -> dict[str, Any]:
    caps = outcome.schedule.caps
    reached = outcome.evaluation.caps_reached.tolist() if outcome.evaluation else []
    return {
        "caps": [
            {
                "day": cap.day,
                "zone": cap.zone,
                "start": None if cap.start is None else hhmm(cap.start),
                "cap": cap.orders,
                "reached": reached[number] if reached else None,
            }
            for number, cap in enumerate(caps)
        ],
        "loosening": [asdict(row) for row in outcome.loosening],
    }


def replan_figures(outcome: Outcome, previous: Schedule) -> dict[str, Any]:
    old, new = previous.windows, outcome.schedule.windows
    gain = None
    if outcome.previous is not None and outcome.evaluation is not None:
        gain = paired_difference(outcome.previous, outcome.evaluation)
    return {
        "kept_previous": outcome.kept_previous,
        "changes": [
            {"zone": zone, "before": list(map(str, old[zone])), "after": list(map(str, new[zone]))}
            for zone in outcome.schedule.changed_zones(previous)
        ],
        "new_zones": [zone for zone in new if zone not in old],
        "gone_zones": [zone for zone in old if zone not in new],
        "previous": weekly_figures(outcome.previous),
        "gain": gain,
    }


def case_facts(case: Case) -> dict[str, Any]:
    """Record what `export` needs, so that it does not have to read the orders again."""
    problem, zoning = case.problem, case.orders.demand.zoning
    centres = profile(problem.demand, len(problem.zones), problem.travel.geographic).centre.round(6)
    return {
        "days": [day.name for day in problem.days.over(1)],
        "currency": case.config.costs.currency,
        "cycle": problem.days.weeks,
        "forecast": case.outlook and case.outlook.facts(case.forecast_week),
        "geographic": problem.travel.geographic,
        "centres": {zone.name: at for zone, at in zip(problem.zones, centres, strict=True)},
        "zones_are_postcodes": bool(case.history) and not (zoning and zoning.by_place),
        "zone_prefix": zoning.prefix if zoning else None,
        "booking_system": problem.booking_system.name if problem.booking_system else None,
        "chooses_roster": bool(problem.ranges),
        "wants_caps": bool(problem.cap_kinds),
        "cutoffs": {
            d.name: cutoff(d.name, problem.customers.notice, d.opens, case.config.booking.cutoff)
            for d in problem.days.over(1)
        },
        "notes": case.notes,
    }
