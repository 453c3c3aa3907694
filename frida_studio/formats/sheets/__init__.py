"""Spreadsheets: measured times and sequences, as CSV or xlsx."""
