"""`serve` and `Bookings` check each order against the routes as it is placed."""
