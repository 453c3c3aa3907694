"""The program for real arms: a plan's stored motion as plain RAPID, with one small library."""
