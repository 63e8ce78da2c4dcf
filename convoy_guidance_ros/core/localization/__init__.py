"""The agent's own position: GNSS against odometry, resets and frozen fixes."""
