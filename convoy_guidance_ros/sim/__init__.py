"""Simulated vehicles and convoys, scenarios, metrics and reports. No ROS."""
