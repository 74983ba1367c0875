"""The overview of a log."""
