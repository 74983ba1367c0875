"""From a case to the integer program, and from its answer back to a plan."""
