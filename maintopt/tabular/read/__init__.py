"""From cells to a schema's records."""
