"""Inputs over these limits are refused. Each is checked before the memory is taken."""

from planner.model import routes
from planner.model.errors import InputError

MAX_ROWS = 5_000_000
MAX_COLUMNS = 20_000
MAX_TABLE_BYTES = 2_000_000_000
MAX_LINE_BYTES = 1_000_000
MAX_WORKBOOK_BYTES = 500_000_000
"""A workbook is measured unpacked: it is a zip file, and a small one can hold gigabytes."""
MAX_ARCHIVE_BYTES = 1_000_000_000
"""The tables in a .gz or .zip are measured unpacked."""
MAX_FILES = 10_000
"""At most this many files are read as one table."""
MAX_TEXT_BYTES = 200_000_000
"""This limit applies to files that are read whole, such as outlines."""

MAX_WINDOWS_A_DAY = 24
MAX_ZONES = 5_000
MAX_WEEKLY_ORDERS = 50_000
MAX_DAY_ORDERS = routes.MAX_DAY_ORDERS
MAX_RISK_ORDERS = 2_000
MAX_EXACT_RISK_ORDERS = 200
MAX_VARIANTS = 100
MAX_POOLED_ORDERS = 3_000
"""A busy week may have this many, for the row of `compare` that routes a whole week at once."""
MAX_TRIP_STOPS = 20_000
MAX_ROBUST_STOPS = 1_000
"""The limit is for one vehicle, as a robust window takes time in step with the stops before it."""
MAX_SIMULATED_STOPS = 2_000_000
"""The limit applies to simulated days times one vehicle's stops."""
MAX_SIMULATED_MINUTES = 10_000
MAX_SCENARIOS = 10_000
MAX_VEHICLES = 1_000
"""A day may have this many vehicles of one type."""
MAX_SITES = 2_000
"""An OSRM server is asked for the times between at most this many points."""

MAX_YAML_BYTES = 1_000_000
MAX_YAML_DEPTH = 20
MAX_YAML_ALIASES = 5_000
MAX_YAML_VALUES = 200_000
"""Values are counted with every alias written out."""


def check_limit(source: object, what: str, count: float, limit: int, cure: str) -> None:
    """Refuse `count` of `what`, a plural such as "zones", if it is over the limit."""
    if count > limit:
        raise InputError(f"{source}: {count:,.0f} {what} is over the limit of {limit:,}. {cure}")
