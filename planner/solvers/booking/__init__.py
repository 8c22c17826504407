"""Accepting orders one by one, while the routes can still serve them all."""
