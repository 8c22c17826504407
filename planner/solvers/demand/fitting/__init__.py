"""How customers choose, fitted to the days and windows that they took in the past."""
