"""Edits: pure functions from a project to a project. One that cannot be made raises `ValueError` with the reason."""
