"""These modules get road times from a matrix file, an OSRM server or straight lines."""
