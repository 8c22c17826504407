"""Windows for the customers of a given route."""
