"""A day's expected cost without routing it: a regression on the days already routed."""
