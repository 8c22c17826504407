"""All commands share these flags, displays and signal handlers."""
