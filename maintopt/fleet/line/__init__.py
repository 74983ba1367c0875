"""The choice of all frequencies of one line with shared stops, at given prices."""
