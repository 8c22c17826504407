"""Find the best schedule for a small sample, with proof.

The deterministic equivalent is taken apart, since its time constraints relax badly as one program.
SCIP chooses each zone's days (`master`). Given those, each day's windows are a branch and bound
of their own (`windows`), and each scenario's routes a shortest-path search (`labels`). The lower
levels hand up bounds, and are only worked on where the level above finds them promising.
"""
