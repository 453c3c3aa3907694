"""The assembly graph editor."""
