"""A schedule in the formats that other software loads."""
