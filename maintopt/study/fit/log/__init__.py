"""From a log of work orders to lives."""
