"""Places GNSS fixes in the working frame, by the agent's own fix and odometry."""

from collections import deque
from statistics import median

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.geodesy import LocalFrame

PAIRS = 31  # fixes over which the median is taken, so that a wild one moves nothing
MIN_PAIRS = 3
MAX_SKEW = 0.5  # s between a fix and the odometry that it is paired with
RECENTRE = 5000.0  # m from the map's datum, beyond which its north is no longer the agent's


class Anchor:
    """Finds the offset between a map of the Earth and a frame whose x is east and y north."""

    def __init__(self) -> None:
        self._odometry: deque[tuple[float, complex]] = deque(maxlen=200)
        self._pairs: deque[tuple[float, float, complex]] = deque(maxlen=PAIRS)
        self._map: LocalFrame | None = None
        self._offset = 0j

    @property
    def placed(self) -> bool:
        """Whether enough of the agent's fixes are in."""
        return self._map is not None

    def take_odometry(self, position: complex, time: float) -> None:
        """Take the agent's position in the working frame."""
        self._odometry.append((time, position))

    def take_fix(self, latitude: float, longitude: float, time: float) -> None:
        """Take the agent's fix, or raise InputError if no odometry goes with it."""
        near = sorted(self._odometry, key=lambda sample: abs(sample[0] - time))[:2]
        if len(near) < 2 or abs(near[0][0] - time) > MAX_SKEW:
            raise InputError('no odometry of the agent to pair this fix with')
        (first_time, first), (second_time, second) = near
        share = (
            (time - first_time) / (second_time - first_time) if second_time != first_time else 0
        )
        self._pairs.append((latitude, longitude, first + max(share, -2) * (second - first)))
        if len(self._pairs) < MIN_PAIRS:
            return

        latitudes, longitudes, positions = zip(*self._pairs, strict=True)
        middle = median(latitudes), sorted(longitudes)[len(longitudes) // 2]
        if self._map is None or abs(complex(*self._map.to_xy(*middle))) > RECENTRE:
            self._map = LocalFrame(*middle)
        xs, ys = self._map.to_xy(latitudes, longitudes)
        self._offset = complex(
            median(position.real - x for position, x in zip(positions, xs, strict=True)),
            median(position.imag - y for position, y in zip(positions, ys, strict=True)),
        )

    def place(self, latitude: float, longitude: float) -> complex:
        """Return a fix's position in the working frame, or raise InputError if it is not known."""
        if self._map is None:
            raise InputError("no 'datum' is set, and the agent's fix and odometry are not in yet")
        return complex(*self._map.to_xy(latitude, longitude)) + self._offset
