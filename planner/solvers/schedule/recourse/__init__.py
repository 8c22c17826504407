"""Work out what a schedule costs: book and route its scenarios, and estimate its figures."""
