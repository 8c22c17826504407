"""From a config and its tables to the problem that a solver takes."""
