"""The years ahead from the present ages: the renewal equations of policies and of routines."""
