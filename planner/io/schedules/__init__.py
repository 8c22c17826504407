"""These modules read and write a schedule as users keep it, its caps and its zones' outlines."""
