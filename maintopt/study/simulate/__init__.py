"""The parts of `simulate`: playing a plan, and summing up its years."""
