"""Where on Earth a simulation takes place."""

import math
from collections.abc import Sequence

DATUM = (47.0, 8.0)  # degrees: the origin of a simulation that sets no `datum`


class Globe:
    """Turns simulated positions into fixes: the inverse of `LocalFrame`."""

    def __init__(self, datum: Sequence[float] = ()) -> None:
        from pyproj import Geod  # Costs 20 MB, which only users of GNSS should pay.

        self._earth = Geod(ellps='WGS84')
        self._latitude, self._longitude = datum or DATUM

    def fix(self, position: complex) -> tuple[float, float]:
        """Return the latitude and longitude of a point east and north of the datum."""
        bearing = math.degrees(math.atan2(position.real, position.imag))
        longitude, latitude, _ = self._earth.fwd(
            self._longitude, self._latitude, bearing, abs(position)
        )
        return latitude, longitude
