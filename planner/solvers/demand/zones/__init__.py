"""Zones that are not simply a column come from districts or outlines, or are designed here."""
