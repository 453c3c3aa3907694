"""The robot model, which the motion planner and the checker share: kinematics, shapes, and how a controller moves.

Lengths are in mm and angles in radians. Joints are in the order of the chain, on an array's last axis: see `ABB_ORDER`.
All of it is numpy over many poses at once, so nothing has to be compiled before a first plan.
"""
