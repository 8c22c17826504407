"""Travel as a config describes it: straight lines, a matrix file, or an OSRM server."""

from planner.files.roads.sources import day_matrices, planning_travel

__all__ = ["day_matrices", "planning_travel"]
