"""Transient analysis: a process over time, from its start."""
