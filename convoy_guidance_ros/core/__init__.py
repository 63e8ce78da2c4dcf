"""Geometry, fits, estimators, laws and failsafes. No ROS, no I/O, no clock."""
