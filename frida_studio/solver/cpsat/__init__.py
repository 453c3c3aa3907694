"""The CP-SAT model: exact timing, large neighbourhoods, lower bounds and proofs."""
