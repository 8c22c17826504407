"""This package chooses the windows to promise to the customers of a given route."""
