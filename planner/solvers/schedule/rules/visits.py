"""Count the visits that a zone's work needs (Côté, Mansini and Raffaele, formulas 24 and 25)."""

import math

from planner.model.arrays import Floats
from planner.model.clock import TOLERANCE


def fleet_distance(customers: float, vehicles: float, area: float, radius: float) -> float:
    """Estimate how far vehicles drive to serve customers at a mean `radius` from the depot."""
    vehicles = min(vehicles, customers)
    if not customers:
        return 0.0
    between = 1.45 * (customers - vehicles) / customers * math.sqrt(area * customers)
    return between + 2 * radius * vehicles


def zone_work(customers: float, driving: float, share: Floats, service: Floats) -> Floats:
    """Give each zone's minutes: its share of the fleet's driving, and its customers' service."""
    return share * (driving + customers * service)


def visits_for_work(work: float, width: float, days: int) -> int:
    return min(max(math.ceil(work / width - TOLERANCE), 1), days)
