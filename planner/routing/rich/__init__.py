"""The router's tour-level kernels for rich problems. The search above them is the plain one."""
