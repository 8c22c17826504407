"""The columns of a file of orders."""

from planner.files.orders.places import PLACE_COLUMNS
from planner.files.tables import Column
from planner.files.tables.usual_names import USUAL_NAMES

WINDOW = ("earliest", "latest", "slot")

# In other tables a duration is that of a drive.
_SERVICE = (*USUAL_NAMES["service"], "time on site", "unloading time", "visit duration", "duration")


def order_columns(*, history: bool, needs_zone: bool) -> tuple[Column, ...]:
    """Windows are read as text, since a cell may hold a date, an offset or two times."""
    # Text in one day's file, which seldom shows whether the day or the month comes first.
    date = Column("date", "date" if history else "text", history, unless=("ordered", *WINDOW))
    return (
        date,
        Column("zone", required=needs_zone, blank=True),
        *PLACE_COLUMNS,
        Column("order_id", required=False),
        Column("size", "number", required=False, least=0),
        Column("service", "duration", required=False, aliases=_SERVICE, least=0),
        *([] if history else [Column("service_sd", "duration", required=False, least=0)]),
        *(Column(name, required=False, minor=history) for name in WINDOW),
        *(
            Column(name, required=False, minor=True)
            for name in ("ordered", "status", "cancelled", "customer", "item", "skills")
        ),
    )
