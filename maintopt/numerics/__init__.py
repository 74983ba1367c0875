"""General numerical methods, each over many problems at once. They know nothing of maintenance."""
