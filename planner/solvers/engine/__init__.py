"""The engine compiles kernels, draws random numbers, and runs tasks in threads or on Dask."""
