"""Tracks from the logs of receivers and autopilots."""
