"""The chart of a plan, and its playback."""
