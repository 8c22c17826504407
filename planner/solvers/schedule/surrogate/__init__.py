"""Predict a day's expected cost without routing it, by a regression on the days already routed."""
