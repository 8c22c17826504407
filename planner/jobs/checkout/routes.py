"""Turn a date's booked orders into the table of routes that its drivers take."""

import datetime as dt
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from planner.io.config.parts import Roads
from planner.io.runs.run_tables import table_frame
from planner.io.tables import csv_text
from planner.jobs.day.summary import routes_table
from planner.model.booking import Booking
from planner.model.calendar import weekday_of
from planner.model.routes import Routes, RoutingProblem
from planner.model.workday import Workday
from planner.solvers.booking.day import final_routes
from planner.solvers.booking.legs import Network, points_of
from planner.solvers.routing.checker import check
from planner.solvers.routing.departures import leave_later


def routes_frame(
    date: dt.date,
    roads: Roads,
    network: Network,
    served: tuple[Sequence[Booking], RoutingProblem, Routes],
) -> pd.DataFrame:
    """Improve the routes that were held for the bookings, and lay them out as routes.csv."""
    bookings, problem, held = served
    home, *others = (depot for depot, _ in network.depots)
    places = [home, *(each.order for each in bookings)]
    deviations = np.array([order.service_sd for order in places])
    workday = Workday(
        problem,
        points=points_of(places + others),
        geographic=roads.home.geographic,
        order_ids=tuple(order.order_id for order in places),
        file_index=np.arange(len(places)),
        clock_times=True,
        zones=tuple(order.zone for order in places),
        day=weekday_of(date),
        leg_spread=roads.travel.spread,
        trip_spread=roads.travel.shared_spread,
        service_sd=deviations if deviations.any() else None,
    )
    routes = leave_later(problem, final_routes(problem, held), workday.spread)
    if faults := check(problem, routes) or routes.unserved:
        raise RuntimeError(f"The router made routes that do not serve {date}: {faults[0]}")
    return table_frame(csv_text(routes_table(workday, routes)), Path("routes.csv"))
