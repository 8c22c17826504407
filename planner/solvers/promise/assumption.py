"""The user is told what a day's windows assume about the time at stops."""

from collections.abc import Sequence

from planner.model.trip import Trip


def service_assumption(trips: Sequence[Trip]) -> str | None:
    """Word the assumption, or give None where all service that delays a customer is random."""
    if fixed := sum(int(trip.fixed_service.sum()) for trip in trips):
        where = f" at {fixed:,} stop(s)" if any(trip.service_sd.any() for trip in trips) else ""
        return (
            f"These windows assume that service never varies{where}. "
            "If it does, fewer will be kept than stated."
        )
    if any(len(trip) > 1 for trip in trips) and not any(
        trip.service[trip.is_order].any() for trip in trips
    ):
        return "These windows assume that stops take no time."
    return None
