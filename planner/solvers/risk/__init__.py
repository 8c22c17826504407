"""This package measures, lowers and bounds the risk of routes under uncertain travel times."""
