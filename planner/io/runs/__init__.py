"""Run folders and stored files that survive a crash, and say their format."""
