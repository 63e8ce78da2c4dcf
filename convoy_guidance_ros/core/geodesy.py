"""Latitude and longitude as metres east and north of a datum."""

from typing import Any

from convoy_guidance_ros.core.errors import InputError


def check_coordinates(latitude: float, longitude: float, where: str = '') -> None:
    """Refuse anything that is not a place on Earth, NaN included. `where` starts the message."""
    if not (abs(latitude) <= 90 and abs(longitude) <= 180):
        raise InputError(
            f'{where}latitude {latitude}, longitude {longitude} is not a place on Earth'
        )


class LocalFrame:
    """An azimuthal equidistant map of WGS 84 about a datum: x east, y north (REP 103)."""

    def __init__(self, latitude: float, longitude: float) -> None:
        from pyproj import Proj  # Costs 20 MB, which only users of GNSS should pay.

        check_coordinates(latitude, longitude)
        self._project = Proj(proj='aeqd', lat_0=latitude, lon_0=longitude, ellps='WGS84')

    def to_xy(self, latitude: Any, longitude: Any) -> tuple[Any, Any]:
        """Return metres east and north, for degrees given as numbers or as arrays."""
        return self._project(longitude, latitude)

    def to_degrees(self, east: Any, north: Any) -> tuple[Any, Any]:
        """Return latitude and longitude, for metres given as numbers or as arrays."""
        longitude, latitude = self._project(east, north, inverse=True)
        return latitude, longitude
