"""Recorded tracks and planned routes, read from CSV, GPX and ROS 2 bags (docs/track-files.md)."""

from convoy_guidance_ros.sim.tracks.gpx import load_route
from convoy_guidance_ros.sim.tracks.load import load_tracks
from convoy_guidance_ros.sim.tracks.track import Track

__all__ = ['Track', 'load_route', 'load_tracks']
