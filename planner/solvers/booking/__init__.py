"""Accept orders one by one while the routes can serve them all, and simulate doing so."""
