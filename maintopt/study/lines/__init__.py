"""Lines with shared stops in a plan: each is one asset a level up, whose options are whole combinations."""
