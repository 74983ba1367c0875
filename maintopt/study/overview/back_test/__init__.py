"""The back-test: fit on the earlier part of a log, forecast the later part, and compare."""
