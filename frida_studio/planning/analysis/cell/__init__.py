"""Reach and estimated travel times, as pictures and tables show them."""
