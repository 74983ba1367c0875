"""What is done to a series' jobs before and after they are dated: a backlog spread, and visits joined."""
