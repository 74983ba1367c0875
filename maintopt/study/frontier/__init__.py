"""`maintopt frontier`."""
