"""Finding a schedule: starts, moves, learning, races and re-planning."""
