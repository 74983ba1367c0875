"""The models of an asset under a strategy."""
