"""Routes under uncertain travel: criteria, search and branch-and-cut."""
