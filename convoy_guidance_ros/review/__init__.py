"""The record of a run, simulated or flown: its figures, verdict, pictures and bags. No ROS."""
