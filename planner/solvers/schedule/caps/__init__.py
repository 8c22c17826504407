"""Choose the most orders that each day and window may take."""
