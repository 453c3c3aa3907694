"""Edits that remove a problem. Each is tried before it is offered."""
