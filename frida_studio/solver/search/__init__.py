"""Running a solve: the workers, their strategies, the first solution and local search."""
