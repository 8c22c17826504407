"""The customers' model, fitted to a history."""

from dataclasses import replace

from planner.demand.fitting.choices import CustomerFit
from planner.demand.fitting.fit import fit_customers
from planner.files.config.zoning import ZoningConfig
from planner.files.orders.history_rows import zone_numbers
from planner.files.tables import Table
from planner.problems.history import History


def fitted_customers(history: History, table: Table, zoning: ZoningConfig | None) -> CustomerFit:
    """`table` is the history's own, with the zones as the file has them.

    Days were offered by those, and `zoning` may join zones that had different days.
    """
    ordered, choices = history.orders.ordered, history.choices
    if choices is None or zoning is None or zoning.design or zoning.by == "column":
        return fit_customers(ordered, choices)
    in_file = zone_numbers(table.get("zone", ""))[0][history.rows]
    return fit_customers(ordered, replace(choices, zone=in_file), choices.zone)
