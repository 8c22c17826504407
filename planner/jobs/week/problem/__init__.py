"""These modules turn a config and its tables into the weekly problem."""
