"""The parts of a station's or a redundant group's study."""
