"""`maintopt check`."""
