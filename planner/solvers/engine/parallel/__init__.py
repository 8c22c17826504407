"""Running pure tasks side by side, in threads or on a Dask cluster."""
