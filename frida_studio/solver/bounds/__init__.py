"""Lower bounds: each is the optimum of a relaxation of the problem, so no plan can be better."""
