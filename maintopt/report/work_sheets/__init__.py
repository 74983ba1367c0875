"""Printable sheets for the crews: one for each week and crew, and one for each stop."""
