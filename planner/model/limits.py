"""The largest inputs that are accepted. Each is checked before the memory is taken."""

from planner.model import routes
from planner.model.errors import InputError

MAX_ROWS = 5_000_000
MAX_COLUMNS = 20_000
MAX_TABLE_BYTES = 2_000_000_000
MAX_LINE_BYTES = 1_000_000
MAX_WORKBOOK_BYTES = 500_000_000
"""Unpacked: a workbook is a zip file, and a small one can hold gigabytes."""
MAX_ARCHIVE_BYTES = 1_000_000_000
"""The tables in a .gz or .zip, unpacked."""
MAX_FILES = 10_000
"""That are read as one table."""
MAX_TEXT_BYTES = 200_000_000
"""For files that are read whole, such as outlines."""

MAX_WINDOWS_A_DAY = 24
MAX_ZONES = 5_000
MAX_WEEKLY_ORDERS = 50_000
MAX_DAY_ORDERS = routes.MAX_DAY_ORDERS
MAX_RISK_ORDERS = 2_000
MAX_EXACT_RISK_ORDERS = 200
MAX_VARIANTS = 100
MAX_POOLED_ORDERS = 3_000
"""A busy week's, for the row of `compare` that routes a whole week at once."""
MAX_TRIP_STOPS = 20_000
MAX_ROBUST_STOPS = 1_000
"""For one vehicle: a robust window takes time in step with the stops before it."""
MAX_SIMULATED_STOPS = 2_000_000
"""Simulated days times one vehicle's stops."""
MAX_SIMULATED_MINUTES = 10_000
MAX_SCENARIOS = 10_000
MAX_VEHICLES = 1_000
"""Of one type on one day."""
MAX_SITES = 2_000
"""The points between which an OSRM server is asked for times."""

MAX_YAML_BYTES = 1_000_000
MAX_YAML_DEPTH = 20
MAX_YAML_ALIASES = 5_000
MAX_YAML_VALUES = 200_000
"""With every alias written out."""


def check_limit(source: object, what: str, count: float, limit: int, cure: str) -> None:
    """Refuse `count` of `what`, a plural such as "zones", if it is over the limit."""
    if count > limit:
        raise InputError(f"{source}: {count:,.0f} {what} is over the limit of {limit:,}. {cure}")
