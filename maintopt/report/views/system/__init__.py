"""What `maintopt system` shows."""
