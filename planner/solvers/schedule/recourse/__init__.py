"""What a schedule costs on a scenario: gather a day, route it, cache it, score it."""
