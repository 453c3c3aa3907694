"""The program for real arms: the motion that was checked, step by step."""
