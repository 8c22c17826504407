"""Routes under uncertain travel: criteria, search and proofs."""
