"""Which windows a zone may have."""
