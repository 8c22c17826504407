"""These modules choose, fetch and read a GeoNames postal file, and place orders by it."""
