"""Make the tables, figures and warnings of `route --risk`."""

import logging
import math
from typing import Any

import numpy as np
import pandas as pd

from planner.io.trips.promises import promises_frame
from planner.model.arrays import Bools
from planner.model.clock import TOLERANCE
from planner.model.listing import some
from planner.model.promise import Windows
from planner.model.workday import Workday
from planner.solvers.risk.exact.proof import Proof
from planner.solvers.risk.scores import Promised, Score
from planner.solvers.risk.solve import Outcome

log = logging.getLogger("planner")


def figures(day: Workday, score: Score) -> dict[str, Any]:
    """A return to the depot counts as a stop, except where windows are concerned."""
    risk = float(score.risk.sum())
    totals = {
        "distance": score.routes.distance,
        "risk": risk if math.isfinite(risk) else None,
        "late_probability": score.late_chance.sum(),
        "late_minutes": score.late_minutes.sum(),
        "worst_late_probability": score.late_chance.max(initial=0),
        "worst_late_minutes": score.late_minutes.max(initial=0),
        "waiting": score.wait.sum(),
    }
    if score.promised is not None:
        customers = score.place > 0
        totals["windows_kept"] = score.promised.kept[customers].mean() if customers.any() else 1.0
        totals["minutes_outside"] = score.promised.minutes_outside[customers].sum()
    worst = names(day, score, score.late_chance == (score.late_chance.max(initial=0) or math.nan))
    return {
        **{
            name: None if value is None else round(float(value), 6)
            for name, value in totals.items()
        },
        "vehicles_used": sum(map(bool, score.routes.tours)),
        "worst_stop": worst[0] if worst else None,
        "late_on_average": names(day, score, score.mean_delay > TOLERANCE),
        "infinite_risk": names(day, score, np.isinf(score.risk)),
    }


def names(day: Workday, score: Score, which: Bools) -> list[str]:
    return [
        day.order_ids[place] if place else f"return of {day.problem.vehicles[vehicle].name}"
        for vehicle, place in zip(score.vehicle[which], score.place[which], strict=True)
    ]


def stops_table(day: Workday, outcome: Outcome) -> pd.DataFrame:
    """Make risk.csv. The cheapest routes' columns are empty at a return, which has no match."""
    chosen, cheapest = outcome.chosen, outcome.cheapest
    table = pd.DataFrame(
        {
            "vehicle": [day.problem.vehicles[vehicle].name for vehicle in chosen.vehicle],
            "order_id": [day.order_ids[place] for place in chosen.place],
        }
    )
    for prefix, score in ("", chosen), ("cheapest_", cheapest):
        columns = {
            "risk": score.risk,
            "late_probability": score.late_chance,
            "late_minutes": score.late_minutes,
            "wait": score.wait,
            "mean_slack": -score.mean_delay,
        }
        for name, values in columns.items():
            if prefix:
                by_place = np.empty(len(day.order_ids))
                by_place[score.place], by_place[0] = values, np.nan
                values = by_place[chosen.place]
            table[prefix + name] = values.round(6)
    return table


def promises_table(day: Workday, score: Score, promised: Promised) -> pd.DataFrame:
    at = score.place > 0
    return promises_frame(
        [day.problem.vehicles[vehicle].name for vehicle in score.vehicle[at]],
        [day.order_ids[place] for place in score.place[at]],
        Windows(promised.windows.start[at], promised.windows.end[at]),
        promised.kept[at],
        score.risk[at],
        minutes_outside=promised.minutes_outside[at],
    )


def trade_off_rows(day: Workday, outcome: Outcome, width: float | None) -> list[dict[str, Any]]:
    """`width` is that of the plan that was asked for, if it sets windows."""
    rows = []
    for point in outcome.trade_offs:
        row = {"budget": ratio(point.budget, outcome)}
        if width is not None:
            row = {"width": width if point.width is None else point.width, **row}
        found = figures(day, point.score)
        del found["worst_stop"]
        found = {
            name: len(each) if isinstance(each, list) else each for name, each in found.items()
        }
        rows.append({**row, "cost_ratio": ratio(point.score.routes.cost, outcome), **found})
    return sorted(rows, key=lambda row: (row.get("width", 0), row["budget"]))


def ratio(cost: float, outcome: Outcome) -> float:
    return round(cost / outcome.cheapest.routes.cost, 6) if outcome.cheapest.routes.cost else 1.0


def obstacle(day: Workday, outcome: Outcome) -> dict[str, Any]:
    """Say which stops keep the risk from being finite, and what budget would do."""
    stops = names(day, outcome.chosen, np.isinf(outcome.chosen.risk))
    remedy = outcome.remedy
    hopeless = names(day, remedy, np.isinf(remedy.risk)) if remedy else []
    needed = cost = None
    if remedy is None:
        cure = "There was no time to look for a budget that would do."
    elif hopeless:
        cure = (
            f"No budget was found that would do: at any cost, the risk stayed infinite at "
            f"{some(hopeless)}. Those need a later deadline, or another criterion."
        )
    else:
        needed = math.ceil(ratio(remedy.routes.cost, outcome) * 1000 + 1e-3) / 1000
        cost = math.ceil(remedy.routes.cost * day.distance_price * 1000) / 1000
        cure = f"--budget {needed:g} would do, or --max-cost {cost:.15g}."
    log.warning(
        f"No plan with finite risk was found within the budget. The risk is infinite at "
        f"{len(stops)} stop(s): {some(stops)}. {cure} The routes written are the best that keep "
        "the budget and are on time at mean speeds."
    )
    return {
        "stops": stops,
        "budget_needed": needed,
        "cost_needed": cost,
        "stops_at_any_budget": hopeless,
    }


def proof_figures(proof: Proof, thinned: bool) -> dict[str, Any]:
    """A bound without some arcs is no bound on the whole problem, so none is claimed."""
    if thinned:
        log.warning(
            "Some long arcs were left out to save time or memory, so --exact proves nothing."
        )
        return {
            "status": "arcs dropped",
            "optimal": False,
            "bound": 0.0,
            "gap": 1.0,
            "nodes": proof.nodes,
        }
    impossible = math.isinf(proof.bound)
    return {
        "status": "optimal" if proof.optimal else "no finite plan" if impossible else "time limit",
        "optimal": proof.optimal,
        "bound": None if impossible else round(proof.bound, 6),
        "gap": round(proof.gap, 6),
        "nodes": proof.nodes,
    }
