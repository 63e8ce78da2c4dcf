"""Recorded tracks and planned routes, read from the files of docs/track-files.md."""

from convoy_guidance_ros.formats.tracks.load import (
    load_route,
    load_tracks,
    read_route,
    read_tracks,
)
from convoy_guidance_ros.formats.tracks.source import Source
from convoy_guidance_ros.formats.tracks.track import Track

__all__ = ['Source', 'Track', 'load_route', 'load_tracks', 'read_route', 'read_tracks']
