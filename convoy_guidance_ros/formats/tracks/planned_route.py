"""The route that a profile gives guidance."""

import numpy as np

from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.formats.tracks.load import read_route
from convoy_guidance_ros.formats.tracks.projection import unproject


def planned_route(settings: GuidanceSettings) -> tuple[np.ndarray, bool]:
    """Return (n, 2) points, which may be none, and whether they are latitudes and longitudes."""
    if settings.route_file:
        line, source = read_route(settings.route_file)
        return (unproject(line, source.origin), True) if source.origin else (line, False)
    points = settings.route_through or settings.waypoints
    return np.reshape(points[: len(points) // 2 * 2], (-1, 2)), bool(settings.route_through)
