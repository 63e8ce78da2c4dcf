"""The failsafe, and the safety filter with its hazards and backup trajectories."""
