"""Lists of sentences that point at something: problems and findings."""
