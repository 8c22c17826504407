"""This operator makes moves between vehicles that no insertion of one customer would pay for."""

from planner.solvers.engine.compiled import inlined
from planner.solvers.engine.draws import Generator, below, uniform
from planner.solvers.routing.data import DayData, Tours
from planner.solvers.routing.parameters import ALNS
from planner.solvers.routing.tours import cut, swap_tails


@inlined
def change_vehicles(day: DayData, tours: Tours, rng: Generator) -> None:
    """Now and then give a tour another kind of vehicle, and empty one that has a price."""
    if not day.uses.mixed or tours.bank[0] == day.customers or uniform(rng) >= ALNS.vehicle_chance:
        return
    one, other = _used(day, tours, rng), below(rng, day.vehicles)
    if day.fleet[one].kind != day.fleet[other].kind:
        swap_tails(tours, one, 0, other, 0)
    if day.uses.opening and uniform(rng) < 0.5:
        one, other = _used(day, tours, rng), _used(day, tours, rng)
        shorter = one if tours.tours[one].length < tours.tours[other].length else other
        cut(tours, shorter, 1, tours.tours[shorter].length)


@inlined
def _used(day: DayData, tours: Tours, rng: Generator) -> int:
    while True:
        vehicle = below(rng, day.vehicles)
        if tours.tours[vehicle].length:
            return vehicle
