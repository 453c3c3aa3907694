"""What comes too close to what: an arm to its surroundings, to the other arm, and to the parts beside its target."""
