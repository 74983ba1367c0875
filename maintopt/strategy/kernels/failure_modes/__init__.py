"""An asset as failure modes in series, under routines that each keep their own interval."""
