"""The years ahead: expected work and spend from the present ages, and the levelling of a wave."""
