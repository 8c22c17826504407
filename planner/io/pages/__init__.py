"""All report pages share these parts."""
