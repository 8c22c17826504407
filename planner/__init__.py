"""Plan delivery windows by zone, route each day, and promise each customer a window."""

import importlib

from planner.model.errors import InputError, PlannerError, SlotTaken

__version__ = "0.1.0"

# Each is imported on first use, so that `planner --help` does not wait for numpy.
# Type checkers read the same names from __init__.pyi.
_HOMES = {
    "Bookings": "commands.bookings",
    "LiveWindows": "commands.live_windows",
    "Run": "runs.result",
    "Slot": "model.booking",
    "check_config": "commands.check",
    "compare_variants": "commands.compare",
    "draft_config": "commands.init",
    "evaluate_schedule": "commands.evaluate",
    "export_schedule": "commands.export",
    "fit_travel": "commands.fit",
    "open_run": "commands.open_run",
    "plan_schedule": "commands.plan",
    "promise_windows": "commands.promise",
    "route_day": "commands.route",
    "run_demo": "commands.demo",
    "update_windows": "commands.update",
}

__all__ = ["InputError", "PlannerError", "SlotTaken"]
__all__ += list(_HOMES)


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'planner' has no attribute {name!r}")
    return getattr(importlib.import_module(f"planner.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
