"""Orders and slots as a checkout sends them, and the store of bookings."""
