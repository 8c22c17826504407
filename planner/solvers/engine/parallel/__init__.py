"""Pure tasks run side by side, in threads or on a Dask cluster."""
