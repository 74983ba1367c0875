"""One life law under a cycle of tasks that goes on whatever fails: block replacement and its kin."""
