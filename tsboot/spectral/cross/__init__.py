"""Two series together."""
