"""Solvers take data and return a result. They neither read files nor print."""
