"""Forecast the orders of coming weeks, and how they fall among the zones."""
