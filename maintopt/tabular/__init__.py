"""Tables and settings from users' files, by any schema. It knows nothing of maintenance."""
