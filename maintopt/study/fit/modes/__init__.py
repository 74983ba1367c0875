"""What a history says of failure modes and routines: their distributions, times and costs."""
