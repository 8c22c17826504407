"""A file of orders may have these columns."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from planner.io.orders.places import PLACE_COLUMNS
from planner.io.orders.unread import holds_slots
from planner.io.tables import Column
from planner.io.tables.column import Kind
from planner.io.tables.measures import holds_loads
from planner.io.tables.usual_names import USUAL_NAMES
from planner.model.fleet import MAX_CAPACITIES, MAX_ORDER_WINDOWS, SIZE

WINDOW = ("earliest", "latest", "slot")
METHOD = "delivery_method"
MORE_SIZES = tuple(f"size in capacity {n}" for n in range(2, MAX_CAPACITIES + 1))
PICKUPS = ("pickup", *(f"pickup in capacity {n}" for n in range(2, MAX_CAPACITIES + 1)))
ITEM_SIZE = "size of an item"
"""With compartments, this one column holds the sizes of all capacities."""
OWN = "own column "
"""A day's columns that pass through to the drivers have names that begin with this."""
MORE_WINDOWS = tuple((f"earliest_{n}", f"latest_{n}") for n in range(2, MAX_ORDER_WINDOWS + 2))
"""The last window is read only to be refused."""

# In other tables a duration is that of a drive.
_SERVICE = (*USUAL_NAMES["service"], "time on site", "unloading time", "visit duration", "duration")
_ITEM_SIZES = ("size", "demand", "kg", "weight", "item weight", "volume")
_COLLECTS = ("pickup", "return", "returns")


def order_columns(
    *,
    history: bool,
    needs_zone: bool,
    capacities: Sequence[str] = (SIZE,),
    compartments: bool = False,
) -> tuple[Column, ...]:
    """Windows are read as text, since a cell may hold a date, an offset or two times."""
    # Text in one day's file, which seldom shows whether the day or the month comes first.
    kind: Kind = "date" if history else "text"
    date = Column("date", kind, history, unless=("ordered", *WINDOW), by_apps=True)
    sizes = [
        Column(name, "load", blank=True, least=0, unit=unit, fits=partial(holds_loads, unit))
        if unit != SIZE
        else Column(name, "load", required=False, blank=True, least=0)
        for name, unit in zip((SIZE, *MORE_SIZES), capacities, strict=False)
    ]
    if compartments:
        sizes = [replace(column, required=False, fits=None) for column in sizes if column.unit]
        sizes += [
            Column(ITEM_SIZE, "load", False, _ITEM_SIZES, least=0),
            Column("compartment", blank=True),
        ]
    pickups = [
        Column(
            name,
            required=False,
            aliases=tuple(f"{word} {unit}" for word in _COLLECTS),
            minor=True,
            optional=True,
        )
        for name, unit in zip(PICKUPS, capacities, strict=False)
    ]
    further = () if history else (name for ends in MORE_WINDOWS for name in ends)
    return (
        *(column for column in sizes if column.unit),
        date,
        Column("zone", required=needs_zone, blank=True),
        *PLACE_COLUMNS,
        Column("order_id", required=False),
        *(column for column in sizes if not column.unit),
        Column("service", "duration", required=False, aliases=_SERVICE, least=0),
        *([] if history else [Column("service_sd", "duration", required=False, least=0)]),
        *(Column(name, required=False, minor=history, by_apps=True) for name in WINDOW[:2]),
        Column("slot", required=False, minor=history, by_apps=True, fits=holds_slots),
        Column(METHOD, required=False, minor=True, by_apps=True),
        *(
            Column(name, required=False, minor=True)
            for name in ("ordered", "status", "cancelled", "customer", "item", "skills", "ready")
        ),
        *(Column(name, required=False) for name in further),
        *pickups,
        *(
            Column(name, required=False, minor=True, optional=True)
            for name in ("type", "priority", "penalty")
        ),
    )
