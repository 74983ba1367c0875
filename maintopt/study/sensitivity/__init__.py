"""`maintopt sensitivity`."""
