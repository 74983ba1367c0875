"""The `schedule` section, and a bare list of jobs."""
