"""These modules read saved orders: a history's rows, a day's rows, and routing instances."""
