"""The ground's height, from a map or from the targets, and the height to fly at over it."""
