"""Neighbour lists keep a round on a large day to the few tours that pass nearby."""

import math

from planner.solvers.engine.compiled import inlined, inner
from planner.solvers.routing.data import NEIGHBOURS, DayData, Tours
from planner.solvers.routing.legs import rough_leg
from planner.solvers.routing.parameters import ALNS


@inlined
def is_large(day: DayData) -> bool:
    return day.customers > ALNS.large_day


@inlined
def forget_neighbours(day: DayData, tours: Tours) -> None:
    for customer in range(1, day.customers + 1 if is_large(day) else 0):
        tours.places[customer].neighbours[0] = tours.places[customer].vehicle = 0
    for vehicle in range(day.vehicles):  # Or a day's routes would depend on the day before.
        tours.tours[vehicle].near = 0


@inlined
def note_vehicles(day: DayData, tours: Tours) -> None:
    """Record the vehicles of the touched tours' customers: a hint that a round does not keep up."""
    if is_large(day):
        _note(day, tours, False)


@inlined
def note_all_vehicles(day: DayData, tours: Tours) -> None:
    if is_large(day):
        _note(day, tours, True)


@inner
def _note(day: DayData, tours: Tours, every: bool) -> None:
    for vehicle in range(day.vehicles):
        if every or tours.tours[vehicle].touched:
            for position in range(1, tours.tours[vehicle].length + 1):
                tours.places[tours.visits[vehicle, position].place].vehicle = vehicle


@inner
def mark_near(day: DayData, tours: Tours, customer: int) -> None:
    """Set `near` to the customer in the tours of its neighbours."""
    place = tours.places[customer]
    if not place.neighbours[0]:
        _find_neighbours(day, tours, customer)
    places, marked = tours.places, tours.tours
    for index in range(NEIGHBOURS):
        marked[places[place.neighbours[index]].vehicle].near = customer


@inlined
def _find_neighbours(day: DayData, tours: Tours, customer: int) -> None:
    """Find the customers nearest in minutes, counting any gap between the two windows."""
    place, stop = tours.places[customer], day.stops[customer]
    for index in range(NEIGHBOURS):
        place.apart[index], place.neighbours[index] = math.inf, customer
    for other in range(1, day.customers + 1):
        apart = rough_leg(day, customer, other).minutes
        if apart < place.apart[NEIGHBOURS - 1]:
            theirs = day.stops[other]
            gap = max(theirs.earliest - stop.latest, stop.earliest - theirs.latest)
            apart += ALNS.time_weight * max(gap - stop.service, 0.0)
            slot = NEIGHBOURS
            while slot and place.apart[slot - 1] > apart:
                slot -= 1
                if slot + 1 < NEIGHBOURS:
                    place.apart[slot + 1] = place.apart[slot]
                    place.neighbours[slot + 1] = place.neighbours[slot]
            if slot < NEIGHBOURS:
                place.apart[slot], place.neighbours[slot] = apart, other
