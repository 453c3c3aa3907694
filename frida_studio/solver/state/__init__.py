"""What a running search keeps track of: the incumbent, elite solutions, convergence and the budget."""
