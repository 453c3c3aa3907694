"""One arm's way through a sequence: a posture for each visit, the paths between them, and the blends."""
