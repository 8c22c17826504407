"""What a command does around its solver: the run's record, tables and summary."""
