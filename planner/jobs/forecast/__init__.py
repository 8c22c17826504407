"""Forecast the coming weeks, and try the weekly job on past ones."""
