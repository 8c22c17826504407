"""A travel model learns from legs that were really driven."""

from dataclasses import dataclass

from planner.model.arrays import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class DrivenLegs:
    """The arrays have an entry for each leg. A trip's legs are together, in driving order."""

    minutes: Floats
    origins: Floats
    destinations: Floats
    geographic: bool
    trip: Ints
    """Each leg has the number of its trip. Where trips are not known, each leg is its own."""
    shared: Ints
    """Legs with the same number share a factor: those of a trip, or failing that, of a date."""
    day: Ints | None
    """Dates count the days since 1970, where they are known."""
    service: Floats
    """The stop where each leg ends took this many minutes, or has NaN."""
    planned_service: Floats
    """The stop where each leg ends was planned to take this many minutes, or has NaN."""
    depart: Floats | None = None
    """Each leg began at this time of day, or has NaN. The field is None if no leg has one."""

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
