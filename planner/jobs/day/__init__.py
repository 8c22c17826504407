"""`route` makes one day's routes."""
