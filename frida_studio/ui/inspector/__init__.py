"""Exact values of whatever is selected."""
