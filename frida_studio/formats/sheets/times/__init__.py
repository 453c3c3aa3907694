"""Measured travel times and task durations: the import, and the template to fill in."""
