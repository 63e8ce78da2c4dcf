"""Fences and no-fly zones, read from the files of docs/zone-files.md."""

from convoy_guidance_ros.formats.airspace.load import Airspace, read_airspace, read_fence_items

__all__ = ['Airspace', 'read_airspace', 'read_fence_items']
