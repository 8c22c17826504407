"""Lay out each tour as a line on the map and a timeline."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from planner.io.pages.axis import Axis, clock_axis, number_axis
from planner.io.pages.colours import Swatch, vehicle_style
from planner.io.pages.frame import Frame
from planner.io.pages.look import PLAIN, Look
from planner.io.pages.tours import Span, Tour
from planner.io.pages.wording import duration, figure
from planner.model.arrays import Floats
from planner.model.clock import hhmm
from planner.model.outlines import east_north


@dataclass(frozen=True)
class Track:
    """The map draws a tour along `path`, with its number at `badge`."""

    path: str
    stops: list[list[int]]
    badge: list[int]


@dataclass(frozen=True)
class VehicleView:
    tour: Tour
    mark: str
    swatch: Swatch
    dash: str
    axis: Axis
    track: Track | None

    @cached_property
    def bars(self) -> dict[str, str]:
        """Draw an SVG path for each kind of time, 100 units wide and with a row for each stop."""
        return _bars(self.tour, self.axis)


@dataclass(frozen=True)
class RouteView:
    vehicles: list[VehicleView]
    axis: Axis
    frame: Frame | None
    depots: list[list[int]]
    unserved: list[list[int]]
    clock: bool

    @property
    def time(self) -> Callable[[float], str]:
        return hhmm if self.clock else figure

    def duration(self, length: float) -> str:
        if not self.clock:
            return figure(length)
        return duration(length).replace(" ", "\xa0")

    def span(self, span: Span) -> str:
        start, end = span
        if math.isinf(start) or math.isinf(end):
            return f"by {self.time(end)}" if math.isinf(start) else f"from {self.time(start)}"
        return f"{self.time(start)}–{self.time(end)}"

    def shows(self, kind: str) -> bool:
        return any(vehicle.bars[kind] for vehicle in self.vehicles)


def route_view(
    tours: Sequence[Tour],
    geographic: bool,
    *,
    unserved: Floats | None = None,
    backdrop: Frame | None = None,
    clock: bool = True,
    look: Look = PLAIN,
) -> RouteView:
    """Without `clock`, times are in an instance file's own units."""
    missed = np.empty((0, 2)) if unserved is None else east_north(unserved, geographic)
    places = {t: east_north(t.points, geographic) for t in tours if t.points is not None}
    frame, everywhere = None, np.vstack([*places.values(), missed])
    if len(everywhere):
        frame = backdrop.close_up(everywhere) if backdrop else Frame(everywhere, geographic, look)
    times = [time for tour in tours for time in (tour.departure, tour.finish)]
    times += [time for tour in tours for stop in tour.stops for time in stop.promised or ()]
    axis = clock_axis(times) if clock else number_axis(times, margin=0.02)
    short_names = all(len(tour.vehicle) <= 2 for tour in tours)
    vehicles, depots = [], []
    for number, tour in enumerate(tours):
        track = None
        if frame and tour in places:
            track = _track(frame, places[tour], tour.from_depot)
            depot = frame.place(places[tour][0]).tolist()
            depots += [depot] if tour.from_depot and depot not in depots else []
        mark = tour.vehicle if short_names else str(number + 1)
        vehicles.append(VehicleView(tour, mark, *vehicle_style(number), axis, track))
    crosses = frame.place(missed).tolist() if frame else []
    return RouteView(vehicles, axis, frame, depots, crosses, clock)


def _track(frame: Frame, points: Floats, from_depot: bool) -> Track:
    placed = frame.place(points)
    stops = placed[1:] if from_depot else placed
    # Tours crowd around the depot, and lie apart at their far ends.
    farthest = stops[np.argmax(np.hypot(*(stops - placed[0]).T))]
    return Track(
        frame.line(points) + ("z" if from_depot else ""), stops.tolist(), farthest.tolist()
    )


def _bars(tour: Tour, axis: Axis) -> dict[str, str]:
    bars = dict.fromkeys(
        ("booked", "promised", "driving", "waiting", "service", "break", "reload"), ""
    )

    def draw(kind: str, row: int, span: Span | None, height: float) -> None:
        if span and span[1] > span[0]:
            left, right, top = axis.at(span[0]), axis.at(span[1]), row + (1 - height) / 2
            bars[kind] += f"M{left:g} {top:g}H{max(right, left + 0.25):g}v{height:g}H{left:g}z"

    left_at = tour.departure
    for row, stop in enumerate(tour.stops):
        draw("booked", row, stop.booked, 0.9)
        draw("promised", row, stop.promised, 0.9)
        draw("driving", row, (left_at, stop.arrival), 0.2)
        draw("waiting", row, (stop.arrival, stop.start), 0.3)
        draw(
            "service" if stop.kind == "order" else stop.kind,
            row,
            (stop.start, max(stop.end, stop.start + 1e-9)),
            0.4 if stop.promised else 0.6,
        )
        left_at = stop.end
    draw("driving", len(tour.stops), (left_at, tour.finish), 0.2)
    return bars
