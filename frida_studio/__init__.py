"""A planner for two-armed assembly robots."""
