"""The public names of `formats.tracks`."""

from convoy_guidance_ros.formats.tracks import Track, load_route, load_tracks

__all__ = ['Track', 'load_route', 'load_tracks']
