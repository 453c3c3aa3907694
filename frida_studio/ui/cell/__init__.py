"""The cell editor."""
