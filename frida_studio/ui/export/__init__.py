"""Imports and exports from the window."""
