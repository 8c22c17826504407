"""Zones that are not simply a column: districts, outlines, and zones that we design."""
