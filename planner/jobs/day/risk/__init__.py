"""`route --risk`, from its options to its tables."""
