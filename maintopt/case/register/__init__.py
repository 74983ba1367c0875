"""A case: the asset register, with its tasks, repairs and policies."""
