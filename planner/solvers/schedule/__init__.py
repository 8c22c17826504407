"""Windows for zones: rules, search, sample average approximation and the exact model."""
