"""These modules write and read runs, whose files survive a crash and state their format."""
