"""The open project: its undo stack, its precomputation, and opening, saving and recovering it."""
