"""The schemas of users' files, and their checks: one folder for each kind of file."""
