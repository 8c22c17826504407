"""The history that a config names, with the places and zones that it asks for."""

from dataclasses import replace
from pathlib import Path

from planner.io.config import Config
from planner.io.history.rows import history_table
from planner.io.history.weeks import History, history_of
from planner.io.orders.zoning import with_zones
from planner.io.postcodes.placing import with_places
from planner.io.tables import Table
from planner.io.tables.frame import IN_MEMORY
from planner.model.errors import InputError


def configured_table(config: Config, needs_zone: bool) -> Table:
    orders = config.demand.orders
    if orders is None:
        raise InputError(
            f"{config.path}: demand.orders: this key is missing. Name the order history to learn "
            "from, or describe a demand.grid."
        )
    if isinstance(orders, Path) and not orders.exists():
        if orders.name.endswith(IN_MEMORY):
            raise InputError(
                f"{config.path}: demand.orders: the orders were a DataFrame, which is not kept. "
                'Name a file here, or pass overrides={"demand.orders": frame}.'
            )
        raise InputError(
            f"{config.path}: demand.orders: there is no file {orders}. The path is taken from the "
            + ("config's own folder." if config.file else "current folder.")
        )
    return history_table(orders, config.demand.reading, needs_zone=needs_zone)


def configured_history(
    config: Config, table: Table | None = None, has_depot: bool = True
) -> History:
    """Zones that are to be designed are not yet drawn. A draft may have no depot so far."""
    block, zoning, estimated = config.demand, config.demand.zoning, 0
    if table is None:
        table = configured_table(config, needs_zone=not (zoning and zoning.by_place))
    geographic = config.home.geographic if has_depot else None
    if block.postcodes:
        if geographic is False:
            raise InputError(
                f"{config.path}: demand.postcodes gives lat and lon, but the depot has x and y. "
                "Give the depot's lat and lon."
            )
        table, estimated = with_places(table, block.postcodes)
    history = history_of(
        with_zones(table, zoning, geographic),
        depot=config.home.point if has_depot else None,
        geographic=geographic,
        since=block.since,
        until=block.until,
        radius=block.radius,
        zoned=not (zoning and zoning.design),
    )
    return replace(history, headers=table.headers, estimated=estimated)
