"""`promise` reads routes from our own routes.csv, or from a plain table of other software."""

import logging
import math
from dataclasses import replace

import numpy as np

from planner.io.orders.places import PLACE_COLUMNS
from planner.io.tables import (
    Column,
    Source,
    Table,
    read_table,
)
from planner.io.trips.leg_spread import LONGEST, Assumptions, stated_legs
from planner.io.trips.tours import Tours, hours_of, tours_of, with_pauses_filled
from planner.model.arrays import Floats, Ints
from planner.model.clock import TOLERANCE, hhmm
from planner.model.errors import InputError
from planner.model.trip import Legs, Trip
from planner.solvers.demand.strays import point_faults
from planner.solvers.travel.fitted import TravelModel
from planner.solvers.travel.laws import lognormal_factor, triangle_sd
from planner.solvers.travel.legs import straight

log = logging.getLogger("planner")

_DURATIONS = ("leg_mean", "leg_sd", "leg_min", "leg_max", "service", "service_sd", "width")
_TIMES = ("earliest", "latest", "start", "promised_start", "promised_end")
_COLUMNS = (
    Column("vehicle"),
    Column("order_id", blank=True),
    *(Column(name, "duration", required=False, least=0) for name in _DURATIONS),
    *(Column(name, "time", required=False, least=0) for name in _TIMES),
    Column("trip_spread", "number", required=False, least=0),
    Column("leg_factor", "number", required=False, least=0),
    *(Column(name, required=False) for name in ("leg_samples", "kind", "by_hour")),
    *PLACE_COLUMNS,
)


def read_routes(path: Source) -> Table:
    table = read_table(path, _COLUMNS, empty=True)
    for name in (*_DURATIONS, *_TIMES):
        if name not in ("latest", "start"):
            for row in np.flatnonzero(table.get(name, 0.0) > LONGEST)[:1]:
                raise table.error(row, f"{name} is {table[name][row]:g}. Give it in minutes.")
    return table


def given_promises(table: Table) -> dict[str, tuple[float, float]]:
    """Find the windows that customers have already been told."""
    starts, ends = (table.get(name, math.nan) for name in ("promised_start", "promised_end"))
    for row in np.flatnonzero((starts > ends) | (np.isnan(starts) != np.isnan(ends)))[:1]:
        raise table.error(row, "give both promised_start and promised_end, in that order.")
    told = np.flatnonzero((starts <= ends) & (table["order_id"] != ""))
    return {table["order_id"][row]: (starts[row], ends[row]) for row in told}


def trips_of(
    table: Table,
    assume: Assumptions,
    *,
    model: TravelModel | None = None,
    depart: float | None = None,
    width: float | None = None,
    needs_width: bool = False,
) -> list[Trip]:
    """Build a trip for each vehicle that has a stop. `width` is for the rows that give none."""
    table = with_pauses_filled(table)
    tours = tours_of(table)
    if not tours:
        log.warning(f"{table.path} has no stops, so there is nothing to promise.")
        return []
    stops = np.concatenate([rows for _, rows in tours.values()])
    earliest, latest = table.get("earliest", -math.inf), table.get("latest", math.inf)
    widths = np.full(len(table), math.nan)
    if needs_width:
        widths = table.get("width", math.nan if width is None else width)
        given = table.get("promised_end", math.nan) - table.get("promised_start", math.nan)
        widths = np.where(np.isnan(given), widths, np.minimum(given, latest - earliest))
    _check_hours(table, stops, earliest, latest, widths if needs_width else None)
    starts = _departures(table, tours, depart)
    if model is not None and not (depart is not None or all(starts)):
        model = model.at_any_hour()
    if model is None:
        legs = stated_legs(table, stops, assume)
    else:
        legs = _modelled_legs(table, tours, model, assume)
    service, service_sd = _service(table, stops[table["order_id"][stops] != ""], model, assume)

    trips, first = [], 0
    for (vehicle, (depot, rows)), start in zip(tours.items(), starts, strict=True):
        own = legs.part(slice(first, first + len(rows)))
        first, by_hour = first + len(rows), hours_of(table, depot)
        if model is None and by_hour:
            factors = table.get("leg_factor", 1.0)[rows]
            own = own.scaled(1 / np.where(factors > 0, factors, 1))
        elif model is not None:
            by_hour = model.by_hour or by_hour
        names = tuple(table["order_id"][rows])
        columns = service[rows], service_sd[rows], earliest[rows], latest[rows], widths[rows]
        trips.append(Trip(vehicle, names, start, own, *columns, by_hour))
    return trips


def _service(
    table: Table, stops: Ints, model: TravelModel | None, assume: Assumptions
) -> tuple[Floats, Floats]:
    """Take each row's mean and deviation from the table, or else the flag, or else the model."""
    mean, sd = table.get("service", 0.0), np.zeros(len(table))
    if model is not None:
        points = np.column_stack([table[axis][stops] for axis in _axes(model)])
        planned = table.get("service", math.nan)[stops]
        mean[stops], sd[stops] = model.service_times(points, planned)
        if model.service and np.isnan(planned).any():
            log.info(
                f"{np.isnan(planned).sum():,} stop(s) have no service time, and get the travel "
                f"model's: {mean[stops][np.isnan(planned)].mean():.1f} minutes on average."
            )
    stated = table.get("service_sd", math.nan)
    if assume.service_spread is not None:
        sd = assume.service_spread * mean
        if assume.service_spread and not np.isnan(stated[stops]).any():
            log.warning(f"--service-spread is not used: {table.path} gives every service_sd.")
    return mean, np.where(mean > 0, np.where(np.isnan(stated), sd, stated), 0)


def _axes(model: TravelModel) -> tuple[str, str]:
    return ("lat", "lon") if model.geographic else ("x", "y")


def _departures(table: Table, tours: Tours, depart: float | None) -> list[float]:
    if depart is not None:
        return [depart] * len(tours)
    start = table.get("start", math.nan)
    times = np.array([math.nan if depot is None else start[depot] for depot, _ in tours.values()])
    if np.isnan(times).any():
        log.warning(
            f"{table.path} gives no departure for {np.isnan(times).sum():,} vehicle(s), so they "
            "leave at 00:00. Give --depart, or a depot row with a start."
        )
    return [float(time) for time in np.nan_to_num(times)]


def _check_hours(
    table: Table, stops: Ints, earliest: Floats, latest: Floats, widths: Floats | None
) -> None:
    hours = (latest - np.maximum(earliest, 0))[stops]
    for row in stops[hours < 0][:1]:
        raise table.error(
            row,
            f"latest ({hhmm(latest[row])}) is before earliest ({hhmm(earliest[row])}). "
            "Swap them, or write a time after midnight as 25:00.",
        )
    if widths is None:
        return
    for row in stops[np.isnan(widths[stops])][:1]:
        raise table.error(row, "this method needs a width. Give --width, or fill a width column.")
    for row in stops[widths[stops] > hours + TOLERANCE][:1]:
        raise table.error(
            row,
            f"a width of {widths[row]:g} minutes is larger than the customer's hours, "
            f"{hhmm(max(earliest[row], 0))} to {hhmm(latest[row])}. Give a smaller width.",
        )


def _modelled_legs(table: Table, tours: Tours, model: TravelModel, assume: Assumptions) -> Legs:
    axes = _axes(model)
    if not all(axis in table for axis in axes):
        raise InputError(
            f"{table.path}: the travel model needs the columns {' and '.join(axes)}. "
            "Add them, or leave out --travel-model."
        )
    origins = []
    for vehicle, (depot, rows) in tours.items():
        if depot is None:
            raise table.error(
                rows[0],
                f"a travel model needs to know where vehicle {vehicle} starts. "
                "Add a first row with the depot's place and an empty order_id.",
            )
        origins += [depot, *rows[:-1]]
    stops = np.concatenate([rows for _, rows in tours.values()])
    points = np.column_stack([table[axis] for axis in axes])
    for row, before in zip(stops, origins, strict=True):
        if not table["order_id"][row] and np.isnan(points[row]).all():
            reloads = table["kind"][row].lower() == "reload"
            points[row] = points[tours[table["vehicle"][row]][0] if reloads else before]
    used = np.union1d(origins, stops)
    faults = point_faults(points[used], model.geographic, source=table.path)
    for index in np.flatnonzero(faults != "")[:1]:
        raise table.error(used[index], f"it has {faults[index]}. Correct the place.")
    beyond = straight(points[origins], points[stops], model.geographic) > 1.5 * model.longest
    if beyond.any():
        log.warning(
            f"{table.path}: {beyond.sum():,} leg(s), as in row "
            f"{table.row_name(stops[beyond][0])}, are far longer than any that the travel model "
            "has seen. Their times are a guess."
        )
    if assume.spread is not None:
        log.warning("--spread is not used: the travel model gives the spread of every leg.")
    legs = model.legs(points[origins], points[stops])
    if assume.trip_spread is not None:
        legs = replace(legs, factor=lognormal_factor(assume.trip_spread))
    if assume.law == "triangular":
        legs = replace(legs, sd=triangle_sd(legs.mean, legs.low, legs.high))
    return replace(legs, law=assume.law or "samples")
