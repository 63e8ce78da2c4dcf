"""Elevation maps: SRTM tiles and GeoTIFFs. Only those who use one load rasterio."""

from convoy_guidance_ros.formats.terrain.mosaic import Mosaic, read_terrain

__all__ = ['Mosaic', 'read_terrain']
