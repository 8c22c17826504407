"""This package gives distances and driving times, and fits their randomness to driven legs."""
