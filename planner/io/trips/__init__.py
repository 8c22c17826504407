"""These modules read and write driven legs, travel times, routes, promises and updates."""
