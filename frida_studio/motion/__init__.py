"""The motion planner for real arms, with the reach and the estimates that the search works on.

`planner.py` turns one sequence into a motion. Units and the order of joints are those of the robot model.
"""
