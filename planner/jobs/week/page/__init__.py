"""These modules draw the reports on a schedule and on a comparison."""
