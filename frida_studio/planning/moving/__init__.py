"""The one way from a sequence to a plan for real arms, and what a sequence that cannot be moved teaches the search."""
