"""Plan delivery windows by zone, route each day, and promise each customer a window."""

import importlib

from planner.model.errors import InputError, PlannerError, SlotTaken

__version__ = "0.1.0"

# Each is imported on first use, so that `planner --help` does not wait for numpy.
# Type checkers read the same names from __init__.pyi.
_HOMES = {
    "Bookings": "jobs.checkout.bookings",
    "LiveWindows": "jobs.promise.live_windows",
    "Run": "io.runs.result",
    "Slot": "model.booking",
    "backtest_plans": "jobs.forecast.backtest",
    "check_config": "jobs.setup.check",
    "compare_variants": "jobs.week.compare",
    "draft_config": "jobs.setup.init",
    "evaluate_schedule": "jobs.week.evaluate",
    "export_schedule": "jobs.export.export",
    "fit_travel": "jobs.promise.fit",
    "forecast_orders": "jobs.forecast.forecast",
    "open_run": "io.runs.result",
    "plan_schedule": "jobs.week.plan",
    "promise_windows": "jobs.promise.promise",
    "route_day": "jobs.day.route",
    "run_demo": "jobs.setup.demo",
    "update_windows": "jobs.promise.update",
}

__all__ = ["InputError", "PlannerError", "SlotTaken"]
__all__ += list(_HOMES)


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'planner' has no attribute {name!r}")
    return getattr(importlib.import_module(f"planner.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
