"""Steps that join the planner, the solver and the files, for the commands and the window."""
