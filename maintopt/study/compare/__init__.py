"""`maintopt compare`."""
