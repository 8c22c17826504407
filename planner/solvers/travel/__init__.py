"""Distances and driving times, their randomness, and fitting them to driven legs."""
