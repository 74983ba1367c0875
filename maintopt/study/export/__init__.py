"""The approved PM list and its jobs, for a maintenance system."""
