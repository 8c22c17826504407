"""These modules turn past orders into weeks to learn from."""
