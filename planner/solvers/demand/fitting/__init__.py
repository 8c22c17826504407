"""The customers' choice model is fitted to the days and windows that they took in the past."""
