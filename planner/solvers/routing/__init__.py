"""One day's routes: the compiled ALNS, and a plain checker apart from it."""
