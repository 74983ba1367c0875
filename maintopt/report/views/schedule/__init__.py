"""What `maintopt schedule` shows."""
