"""The tables of measured and estimated times."""
