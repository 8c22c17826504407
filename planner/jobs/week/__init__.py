"""`plan`, `evaluate` and `compare` make and score the week's schedule."""
