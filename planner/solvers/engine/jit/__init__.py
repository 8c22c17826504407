"""This package compiles kernels with numba, and keeps their machine code between runs."""
