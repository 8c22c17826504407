"""Work out which windows a zone may have."""
