"""The steps between a history file and its fits: rows to lives, lives to evidence."""
