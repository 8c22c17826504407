"""These are the flags, output and signals that all commands share."""
