"""The top view: reach, estimated travel times, footprints and interference zones, from the drawing."""
