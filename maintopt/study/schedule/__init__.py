"""The parts of a schedule: its jobs, limits, risk, search and words."""
