"""What a log of work orders says, in a planner's words."""
