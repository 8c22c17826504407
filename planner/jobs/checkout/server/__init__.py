"""These modules serve `Bookings` over HTTP."""
