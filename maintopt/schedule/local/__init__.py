"""Searches that move jobs one by one, without the integer program."""
