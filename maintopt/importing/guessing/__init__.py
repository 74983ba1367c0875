"""Each module guesses one thing about the files, says why, and gives way to a correction."""
