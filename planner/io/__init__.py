"""These packages read and write what several jobs share."""
