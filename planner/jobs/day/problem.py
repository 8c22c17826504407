"""Turn a day's orders, or an instance, into the problem that is routed."""

import datetime as dt
import logging
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from planner.io.config.days import build_day, day_on
from planner.io.config.schema import Config
from planner.io.orders.day_rows import read_day_rows
from planner.io.orders.instance import read_instance
from planner.io.orders.splitting import part_names, parts_of
from planner.io.orders.zoning import with_zones
from planner.io.postcodes.placing import PLACING_CURE, could_be_placed, with_places
from planner.io.roads.legs import depots_matrices
from planner.io.tables import Source, Table
from planner.jobs.day.booked_windows import book, refuse_start_only
from planner.model.arrays import Floats
from planner.model.calendar import Day, weekday_of
from planner.model.dates import DatedSchedule, spoken
from planner.model.errors import InputError
from planner.model.fleet import Vehicle
from planner.model.listing import some
from planner.model.priority import are_strict
from planner.model.routes import Needs, RoutingProblem
from planner.model.schedule import Schedule
from planner.model.workday import Workday
from planner.solvers.demand.zone_names import blank_missing
from planner.solvers.demand.zones.areas import ZoneAreas

log = logging.getLogger("planner")


def instance_workday(path: Path, rounding: str | None = None) -> Workday:
    """Customers are named by their numbers in a solution file."""
    problem, points, price = read_instance(path, rounding)
    places = np.arange(problem.customers + 1)
    names = ("", *map(str, places[1:] + len(points) - len(places)))
    return Workday(problem, points, False, names, places, clock_times=False, distance_price=price)


def orders_workday(
    path: Source,
    config: Config,
    *,
    schedule: DatedSchedule | None = None,
    day: str | None = None,
    date: dt.date | None = None,
    areas: ZoneAreas | None = None,
) -> Workday:
    """`areas` are the zones that were designed with the schedule."""
    zoning = config.demand.zoning
    offered = schedule.standing if schedule else None

    def complete(table: Table) -> Table:
        if config.demand.postcodes:
            table = with_places(table, config.demand.postcodes, day=True)[0]
        known = offered.windows if offered else ()
        return with_zones(table, zoning, config.home.geographic, areas, known)

    needs_zone = schedule is not None and not (areas or (zoning and zoning.by_place))
    rows, dated, needs, own = read_day_rows(
        path, config.order_settings, date, needs_zone=needs_zone, complete=complete
    )
    name = _day_name(config, day, dated)
    hours = build_day(config, name)
    if dated and name and hours.name != weekday_of(dated):
        log.warning(f"The orders are dated {dated:%a %Y-%m-%d}, but are routed for {hours.name}.")
    elif dated and name:
        hours = _dated_day(config, dated)
    for fault, strays in rows[rows["fault"] != ""].groupby("fault"):
        where = some(list(strays.sort_values(["file", "row"])["row_name"]))
        bare = could_be_placed(strays[["north", "east"]].to_numpy(float), strays["zone"].to_numpy())
        curable = bare.any() and config.home.geographic and not config.demand.postcodes
        cure = f" {PLACING_CURE}" if curable else ""
        log.warning(f"{path.name}: {len(strays)} left unserved for {fault}: row {where}.{cure}")
    rows["reason"] = [
        f"row {r.row_name} has {r.fault}" if r.fault else "" for r in rows.itertuples()
    ]
    if schedule is None:
        refuse_start_only(path, rows)
        rows["zone"] = blank_missing(rows["zone"])
    else:
        if name is None:
            raise InputError(
                f"{path}: its dates do not show which day of the schedule applies. "
                f"Name the day, as in --day {hours.name}."
            )
        rows = book(path, rows, _that_week(path, schedule, dated, hours.name), hours.name)
    refused, rows = rows[rows["reason"] != ""], rows[rows["reason"] == ""]
    needs = needs.only(rows["entry"].to_numpy(dtype=np.int64))
    rows, needs, wholes = _in_parts(rows, needs, hours.vehicles if config.demand.split else ())
    needs = replace(needs, penalty=needs.penalty / config.costs.distance)
    entries = list(zip(rows["order_id"], rows["entry"], strict=True))

    def with_depot(column: str, depot: float) -> Floats:
        return np.append(depot, rows[column].to_numpy(dtype=float))

    points = rows[["north", "east"]].to_numpy(dtype=float)
    zones = list(rows["zone"]) if (rows["zone"] != "").any() else None
    distance, minutes = depots_matrices(config.roads, points, list(rows["given_id"]), zones)
    earliest, latest = with_depot("earliest", -np.inf), with_depot("latest", np.inf)
    problem = RoutingProblem(
        distance,
        minutes,
        earliest=np.where(np.isinf(earliest), np.minimum(hours.opens, latest), earliest),
        latest=np.where(np.isinf(latest), np.maximum(hours.closes, earliest), latest),
        service=with_depot("service", 0.0),
        size=with_depot("size", 0.0),
        vehicles=hours.vehicles,
        penalty=config.costs.unserved / config.costs.distance,
        features=config.features,
        given_needs=needs.with_depot(),
    )
    if not are_strict(problem.penalties[1:], needs.priority):
        log.warning(
            f"{path.name} has so many levels of priority that an order may be left out for several "
            "of the level below it. To rule that out, use only three or four levels."
        )
    home, *others = (depot.point for depot in config.all_depots.values())
    return Workday(
        problem,
        points=np.vstack([home, points, *others]),
        geographic=config.home.geographic,
        order_ids=("", *rows["order_id"]),
        file_index=with_depot("file_index", 0).astype(np.int64),
        clock_times=True,
        zones=("", *zones) if zones else None,
        refused=dict(zip(refused["order_id"], refused["reason"], strict=True)),
        day=hours.name if name else None,
        distance_price=config.costs.distance,
        leg_spread=config.travel.spread,
        trip_spread=config.travel.shared_spread,
        service_sd=with_depot("service_sd", 0.0) if rows["service_sd"].any() else None,
        date=dated,
        wholes=wholes,
        details={
            header: {name: cells[at] for name, at in entries} for header, cells in own.items()
        },
    )


def _in_parts(
    rows: pd.DataFrame, needs: Needs, vehicles: Sequence[Vehicle]
) -> tuple[pd.DataFrame, Needs, dict[str, str]]:
    """Split the orders that fit none of the vehicles. Each part keeps the whole service time."""
    orders, share = parts_of(rows["size"].to_numpy(float), needs, vehicles)
    if len(orders) == len(rows):
        return rows, needs, {}
    rows, needs = rows.iloc[orders], needs.only(orders)
    names, taken = part_names(rows["order_id"].to_numpy(), orders), set(rows["order_id"])
    names = [
        name + "+" * bool(part < 1 and name in taken)
        for name, part in zip(names, share, strict=True)
    ]
    wholes = {
        part: whole for part, whole in zip(names, rows["order_id"], strict=True) if part != whole
    }
    log.warning(f"Split among vehicles: {some(list(dict.fromkeys(wholes.values())))}.")
    sizes = {name: getattr(needs, name) * share[:, None] for name in ("more_sizes", "pickups")}
    needs = replace(needs, penalty=needs.penalty * share, **sizes)
    return rows.assign(order_id=names, size=rows["size"] * share), needs, wholes


def _dated_day(config: Config, date: dt.date) -> Day:
    if why := config.dates.why_closed(date):
        cure = "Open it there" if why == "closed" else f"It is {why}: add it to calendar.open"
        raise InputError(
            f"{config.path}: calendar: the orders are for {spoken(date)}, which is closed. "
            f"{cure}, or choose another --date."
        )
    return day_on(config, date)


def _that_week(path: Source, schedule: DatedSchedule, date: dt.date | None, day: str) -> Schedule:
    if date and weekday_of(date) == day:
        return schedule.of_week(date)
    if date or schedule.standing.weeks == 1:
        return schedule.usual(date) if date else schedule.standing
    raise InputError(
        f"{path}: the schedule repeats after {schedule.standing.weeks} weeks, and the orders do "
        "not say which of them this is. Give the date, as in --date 2027-01-06."
    )


def _day_name(config: Config, day: str | None, dated: dt.date | None) -> str | None:
    if day is None and dated and weekday_of(dated) in config.days:
        return weekday_of(dated)
    return day
