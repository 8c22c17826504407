"""`planner check`: read and validate everything, and say what was understood."""

import logging
from collections.abc import Mapping
from typing import Any

from planner.files.config import ConfigLike, load_config
from planner.files.storage.disk import plain
from planner.problems.case import load_case
from planner.problems.fleet import build_days
from planner.problems.travel import configured_matrix
from planner.runs.understood import day_facts, planning_facts

FORMAT = 1

ROUTE_ONLY = "There is no demand.orders or demand.grid: this config can route, but not plan."


def check_config(
    config: ConfigLike, *, overrides: Mapping[str, object] | None = None
) -> dict[str, Any]:
    """Read a config and every file that it names, and return what `check --json` prints.

    Nothing is solved. Raises InputError at the first fault.
    """
    stated = load_config(config, overrides)
    found = {
        "format": FORMAT,
        "orders": 0,
        "skipped": 0,
        "zones": [],
        "weekly_mean": 0.0,
        "depot": stated.home.point,
        "geographic": stated.home.geographic,
        "days": [day_facts(day, stated) for day in build_days(stated)],
    }
    if stated.demand.orders or stated.demand.grid:
        return plain(found | planning_facts(load_case(config, overrides)))
    if stated.travel.matrix:
        configured_matrix(stated)
    logging.getLogger("planner").warning(ROUTE_ONLY)
    return plain(found | {"notes": [ROUTE_ONLY]})
