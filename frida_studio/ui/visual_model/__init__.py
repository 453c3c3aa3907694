"""What the robot looks like and how it stands, for the top view and the 3D view alike. None of it needs OpenGL."""
