"""Exact methods prove the least risk, or bound it."""
