"""The least risky routes for a rich fleet."""
