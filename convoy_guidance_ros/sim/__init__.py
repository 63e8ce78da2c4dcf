"""Simulated vehicles, convoys and faults, and the loop without ROS."""
