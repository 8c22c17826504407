"""Plan delivery windows by zone, route each day, and promise each customer a window."""

import importlib

from planner.model.errors import InputError, PlannerError

__version__ = "0.1.0"

# Each is imported on first use, so that `planner --help` does not wait for numpy.
# Type checkers read the same names from __init__.pyi.
_HOMES = {
    "LiveWindows": "update",
    "Run": "run",
    "check_config": "check",
    "compare_variants": "compare",
    "draft_config": "init",
    "evaluate_schedule": "evaluate",
    "export_schedule": "export",
    "fit_travel": "fit",
    "plan_schedule": "plan",
    "promise_windows": "promise",
    "route_day": "route",
    "run_demo": "demo",
    "update_windows": "update",
}

__all__ = ["InputError", "PlannerError"]
__all__ += list(_HOMES)


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'planner' has no attribute {name!r}")
    return getattr(importlib.import_module(f"planner.commands.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
