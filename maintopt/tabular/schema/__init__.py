"""What a schema is made of: records, cell types and sources."""
