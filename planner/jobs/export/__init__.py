"""`export` writes a schedule in the formats of other software."""
