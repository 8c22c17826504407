"""Road times, from a matrix file or an OSRM server."""
