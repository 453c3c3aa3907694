"""The cell in three dimensions, and the least distance between the arms. Only `rendering` touches OpenGL."""
