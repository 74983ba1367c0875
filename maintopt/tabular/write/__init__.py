"""From records back to a file that reads the same."""
