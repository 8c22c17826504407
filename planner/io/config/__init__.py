"""These modules read the config, check it, and write it back resolved."""
