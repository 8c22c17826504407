"""A schedule as users keep it, and its zones' outlines."""
