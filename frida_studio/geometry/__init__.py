"""Reach, estimated travel times, footprints and zones, from the drawing."""
