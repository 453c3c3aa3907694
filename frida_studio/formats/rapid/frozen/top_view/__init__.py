"""The RAPID export of a plan from the top view, and the reading of its taught targets."""
