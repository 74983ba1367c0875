"""A schedule that goes on from the log, and from an earlier schedule."""
