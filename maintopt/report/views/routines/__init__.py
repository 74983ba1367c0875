"""Assets that have failure modes and routines, as the pages of all studies show them."""
