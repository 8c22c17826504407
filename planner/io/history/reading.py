"""Read the history that a config names, with the places and zones that it asks for."""

import datetime as dt
from dataclasses import replace
from pathlib import Path

import numpy as np

from planner.io.config.parts import OrderSettings
from planner.io.history.rows import history_table
from planner.io.history.weeks import History, history_of
from planner.io.orders.splitting import split_history
from planner.io.orders.zoning import with_zones, zeros_lost
from planner.io.postcodes.placing import postcode_file, with_places
from planner.io.tables import Table
from planner.io.tables.frame import IN_MEMORY
from planner.model.errors import InputError


def configured_table(settings: OrderSettings, needs_zone: bool) -> Table:
    orders = settings.demand.orders
    if orders is None:
        raise InputError(
            f"{settings.path}: demand.orders: this key is missing. Name the order history "
            "to learn from, or describe a demand.grid."
        )
    if isinstance(orders, Path) and not orders.exists():
        if orders.name.endswith(IN_MEMORY):
            raise InputError(
                f"{settings.path}: demand.orders: the orders were a DataFrame, which is not kept. "
                'Name a file here, or pass overrides={"demand.orders": frame}.'
            )
        raise InputError(
            f"{settings.path}: demand.orders: there is no file {orders}. The path is taken from "
            + ("the config's own folder." if settings.from_file else "the current folder.")
        )
    table = history_table(orders, settings.demand.reading, needs_zone=needs_zone)
    return split_history(table, settings.split_among)


def configured_history(
    settings: OrderSettings,
    table: Table | None = None,
    has_depot: bool = True,
    before: dt.date | None = None,
) -> History:
    """Zones that are to be designed are not yet drawn. A draft may have no depot so far."""
    block, zoning, estimated = settings.demand, settings.demand.zoning, 0
    if table is None:
        table = configured_table(settings, needs_zone=not (zoning and zoning.by_place))
    if before:
        table = _known_before(table, before)
    geographic = settings.home.geographic if has_depot else None
    if block.postcodes:
        if geographic is False:
            raise InputError(
                f"{settings.path}: demand.postcodes gives lat and lon, but the depot has x and y. "
                "Give the depot's lat and lon."
            )
        table, estimated = with_places(table, block.postcodes)
    history = history_of(
        with_zones(table, zoning, geographic),
        depot=settings.home.point if has_depot else None,
        geographic=geographic,
        since=block.since,
        until=block.until,
        radius=block.radius,
        zoned=not (zoning and zoning.design),
        placed=bool(block.postcodes),
        borrow=not (zoning and zoning.outlines),
    )
    padded = [name for name in (*history.zones, *history.later_zones) if name.startswith("0")]
    lost = padded and not (zoning and zoning.by_place) and zeros_lost(table, geographic)
    short = tuple(name.lstrip("0") for name in padded) if lost else ()
    return replace(history, headers=table.headers, estimated=estimated, short_zones=short)


def place_files(settings: OrderSettings) -> list[Path]:
    """List the files that give orders their places and zones."""
    block = settings.demand
    postcodes = [postcode_file(block.postcodes)] if block.postcodes else []
    return postcodes + ([block.zoning.outlines] if block.zoning and block.zoning.outlines else [])


def _known_before(table: Table, monday: dt.date) -> Table:
    """Keep the rows from before a week, so that nothing later can bear on its plan."""
    dates = table["date"].astype("datetime64[D]")
    if not (dates < np.datetime64(monday)).any() and not np.isnat(dates).all():
        raise InputError(
            f"{table.path}: no order is from before the week of {monday}, so there is nothing to "
            f"learn from. The first is dated {np.nanmin(dates)}. Choose a later week."
        )
    return table.take(~(dates >= np.datetime64(monday)))
