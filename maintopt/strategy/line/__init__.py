"""Lines with shared stops: assets in series on one clock, which are worked on side by side."""
