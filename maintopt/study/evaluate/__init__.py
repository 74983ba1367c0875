"""`maintopt evaluate`."""
