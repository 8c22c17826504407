"""These modules draw the report on a day's routes and promises."""
