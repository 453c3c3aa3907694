"""Both arms' routes together: their order in shared space, the interlocks, and the times."""
