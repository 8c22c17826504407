"""A compiled ALNS routes one day, and a separate plain checker verifies its routes."""
