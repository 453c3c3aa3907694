"""Solving: the controls, the running solve and its progress."""
