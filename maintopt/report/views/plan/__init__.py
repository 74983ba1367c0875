"""What `maintopt plan` shows."""
