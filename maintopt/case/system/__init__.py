"""Stations and redundant groups."""
