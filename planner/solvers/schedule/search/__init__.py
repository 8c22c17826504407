"""Find a schedule by starts, moves, learning and races, or re-plan an earlier one."""
