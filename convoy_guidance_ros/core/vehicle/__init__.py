"""The vehicle: its state and the wind, its response to commands, and their conversion for it."""
