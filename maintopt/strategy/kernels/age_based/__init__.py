"""One life law under a cycle of tasks that a renewal restarts."""
