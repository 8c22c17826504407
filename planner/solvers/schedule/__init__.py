"""Choose zones' windows and caps, by sample average approximation or exactly, and score them."""
