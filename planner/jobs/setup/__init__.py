"""`init`, `check` and `demo` get a newcomer to a first plan."""
