"""The parts of `fit: tight`."""
