"""What a source's settings do to a table: choose its files and rows, join its columns, map its values."""
