"""The public functions: each reads files, calls a solver and writes a run folder."""
