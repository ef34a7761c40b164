"""Statistics: what to compute. One family to a file."""
