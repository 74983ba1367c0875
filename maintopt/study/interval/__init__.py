"""`maintopt interval`."""
