"""These are the parts that all report pages share."""
