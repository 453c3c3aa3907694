"""The grasps and postures with which an arm can do a task, and the estimates that follow from them."""
