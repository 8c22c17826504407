"""Orders as they are saved: a history's rows, a day's rows, and routing instances."""
