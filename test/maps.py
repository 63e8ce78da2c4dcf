"""Made-up ground, as files and as an `Elevation`."""

import numpy as np
import rasterio
from pyproj import Transformer

from convoy_guidance_ros.core.geodesy import LocalFrame

DATUM = (46.5, 7.5)
FRAME = LocalFrame(*DATUM)
GEOID = 50.25  # m, of EGM96 there


def metres(latitudes, longitudes):
    east, north = FRAME.to_xy(latitudes, longitudes)
    return east + 1j * north


def degrees(points):
    points = np.asarray(points, complex)
    return FRAME.to_degrees(points.real, points.imag)


def write_map(path, ground, crs='EPSG:32632', pixel=20.0, size=300, centre=0j, **options):
    """Write `ground`, a function of metres from the datum, in any projection."""
    to_map = Transformer.from_crs('EPSG:4326', crs, always_xy=True)
    x, y = to_map.transform(*degrees(centre)[::-1])
    transform = rasterio.Affine(pixel, 0, x - size * pixel / 2, 0, -pixel, y + size * pixel / 2)
    east, south = np.meshgrid(*[pixel * (np.arange(size) + 0.5 - size / 2)] * 2)
    places = to_map.transform(x + east, y - south, direction='INVERSE')
    heights = np.broadcast_to(ground(metres(*places[::-1])), east.shape)
    options = {'dtype': 'float32', 'crs': crs, 'transform': transform, 'count': 1} | options
    with rasterio.open(path, 'w', 'GTiff', size, size, **options) as file:
        file.write(heights.astype(options['dtype']), 1)
    return str(path)
