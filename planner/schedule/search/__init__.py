"""Finding a schedule: starts, moves, races, sectors and re-planning."""
