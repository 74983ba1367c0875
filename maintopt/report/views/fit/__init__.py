"""What `maintopt fit` shows."""
