"""GeoNames postal files: reading one, fetching one, and telling which is needed."""
