"""A fence or a no-fly zone, in latitude and longitude."""

from collections.abc import Sequence
from typing import NamedTuple

Place = tuple[float, float]  # latitude, longitude
Ring = Sequence[Place]

FILES, AUTOPILOT = 'files', 'autopilot'  # where zones come from


class Zone(NamedTuple):
    """Either some polygons, which count as one area, or a circle. It has no floor or ceiling."""

    name: str  # says where it came from, for messages
    stay_in: bool  # False means keep out
    polygons: Sequence[Sequence[Ring]] = ()  # each is its outline, and then its holes
    centre: Place | None = None
    radius: float = 0.0  # m

    @property
    def places(self) -> Ring:
        """The corners of its outlines, or its centre."""
        if self.centre:
            return [self.centre]
        return [corner for rings in self.polygons for corner in rings[0]]
