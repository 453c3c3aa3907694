"""Where the arms are at any moment of a plan."""
