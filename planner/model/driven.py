"""Legs that were really driven."""

from dataclasses import dataclass

from planner.model.arrays import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class DrivenLegs:
    """An entry for each leg. The legs of a trip are together, in driving order."""

    minutes: Floats
    origins: Floats
    destinations: Floats
    geographic: bool
    trip: Ints
    """The number of each leg's trip. Where trips are not known, each leg is its own."""
    shared: Ints
    """Legs with the same number share a factor: those of a trip, or failing that, of a date."""
    day: Ints | None
    """Days since 1970, where dates are known."""
    service: Floats
    """The minutes at the stop where each leg ends, or NaN."""
    planned_service: Floats
    """The minutes that were planned for that stop, or NaN."""
    depart: Floats | None = None
    """The time of day at which each leg began, or NaN. None if no leg has one."""

    def __len__(self) -> int:
        return len(self.minutes)

    def where(self, kept: Bools) -> "DrivenLegs":
        return DrivenLegs(
            self.minutes[kept],
            self.origins[kept],
            self.destinations[kept],
            self.geographic,
            self.trip[kept],
            self.shared[kept],
            None if self.day is None else self.day[kept],
            self.service[kept],
            self.planned_service[kept],
            None if self.depart is None else self.depart[kept],
        )
