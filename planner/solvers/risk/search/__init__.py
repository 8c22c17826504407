"""Ruin and recreate under a budget, with annealing."""
