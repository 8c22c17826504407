"""Choose each day's vehicles, and price one more or one fewer."""
