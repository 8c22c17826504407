"""Sum up a backtest: what was stated against what came, and what re-planning was worth."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from planner.model.evaluation import Estimate

Row = Mapping[str, Any]


def totals(rows: Sequence[Row]) -> dict[str, Any]:
    """Weeks whose figures were withheld count for the forecast alone."""
    scored = [row for row in rows if None not in (row["cost"], row["stated_cost"])]
    paired = [row for row in scored if row.get("unchanged_cost") is not None]
    saved = np.array([row["unchanged_cost"] - row["cost"] for row in paired])
    return {
        "orders": _compared(rows, "forecast", "orders", "forecast"),
        "cost": _compared(scored, "stated_cost", "cost", "stated_cost"),
        "distance": _compared(scored, "stated_distance", "distance"),
        "unserved": _compared(scored, "stated_unserved", "unserved"),
        "replanning_saves": asdict(Estimate.of(saved)) if len(saved) else None,
    }


def _compared(rows: Sequence[Row], stated: str, came: str, ranged: str = "") -> Row | None:
    if not rows:
        return None
    said, real = (np.array([row[key] for row in rows], dtype=float) for key in (stated, came))
    found = {"weeks": len(rows), "stated": said.mean(), "came": real.mean()}
    if total := abs(real.sum()):
        found |= {"bias": (said - real).sum() / total, "error": np.abs(said - real).sum() / total}
    if ranged and all(row[f"{ranged}_low"] is not None for row in rows):
        found["in_range"] = sum(r[f"{ranged}_low"] <= r[came] <= r[f"{ranged}_high"] for r in rows)
    return found
