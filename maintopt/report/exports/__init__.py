"""Files that other programs import."""
