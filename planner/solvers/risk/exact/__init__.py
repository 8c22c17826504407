"""Proofs of the least risk."""
