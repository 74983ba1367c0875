"""Assets that have failure modes and routines: their choices, and what a choice means."""
