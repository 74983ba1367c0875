"""Failure history: lives, work orders and state logs."""
