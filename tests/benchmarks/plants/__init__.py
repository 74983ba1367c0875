"""Invented plants with known failure distributions: their files, and the true worth of advice on them."""
