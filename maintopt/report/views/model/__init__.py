"""What `maintopt model` shows."""
