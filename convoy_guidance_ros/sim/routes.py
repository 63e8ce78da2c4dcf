"""Where each vehicle of a simulated convoy truly is."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.tracks import Source, Track, read_route, read_tracks
from convoy_guidance_ros.formats.tracks.projection import project
from convoy_guidance_ros.formats.tracks.source import listing
from convoy_guidance_ros.parameters.convoy import ConvoySettings
from convoy_guidance_ros.sim.traffic import Traffic

PARKED_DURATION = 900.0  # s


class Route(ABC):
    """The motion of every vehicle."""

    names: Sequence[str]
    duration: float  # s, once along it
    description = 'a route of its own'
    ends = False  # whether there is no more of it after `duration`
    knows_velocity = True
    source = Source()  # what the files said, if it came from files

    @abstractmethod
    def track(self, index: int, times: np.ndarray) -> np.ndarray:
        """Return the (T,) complex positions of one vehicle, NaN where it is not known."""

    def positions(self, times: np.ndarray) -> np.ndarray:
        """Return the (T, n) positions of them all."""
        return np.stack([self.track(i, times) for i in range(len(self.names))], axis=1)


class Parked(Route):
    """Vehicles that stand still."""

    description = 'parked'

    def __init__(self, names: Sequence[str], points: np.ndarray) -> None:
        if len(points) != len(names):
            raise InputError(
                f"parameter 'waypoints' has {len(points)} points for {len(names)} parked targets"
            )
        self.names, self.duration, self._points = names, PARKED_DURATION, points

    def track(self, index: int, times: np.ndarray) -> np.ndarray:
        return np.full(len(times), self._points[index])


class Lissajous(Route):
    """The paper's figure of eight."""

    description = 'a figure of eight'

    def __init__(self, names: Sequence[str], shape: Sequence[float]) -> None:
        self._width, self._height, self._rate, self._spacing = shape
        self.names, self.duration = names, math.tau / self._rate

    def track(self, index: int, times: np.ndarray) -> np.ndarray:
        phase = index * self._spacing + self._rate * times
        return self._width * np.cos(phase) + 1j * self._height * np.sin(2 * phase)


class LineRoute(Route):
    """Vehicles in file along a polyline. They loop if it is closed, and otherwise stop at its end.

    Averaging over `corner_time` rounds each corner and slows the vehicle for it. In `traffic`,
    each drives as the one ahead did a `headway` ago, so the file stretches and bunches.
    """

    def __init__(
        self,
        names: Sequence[str],
        points: np.ndarray,
        settings: ConvoySettings,
        called: str = "along 'waypoints'",
    ) -> None:
        self.names, self._points = names, points
        self.speed = settings.convoy_speed or settings.max_target_speed
        if not self.speed:
            raise InputError("parameter 'convoy_speed' or 'max_target_speed' must be above 0")
        self.gap = 5 * self.speed if settings.gap is None else settings.gap
        self._traffic = Traffic(self.speed, settings) if settings.traffic else None
        self._headway = settings.headway if settings.traffic else 0.0
        self._window = np.linspace(-0.5, 0.5, 32) * settings.corner_time
        self._along = np.concatenate([[0], np.cumsum(np.abs(np.diff(points)))])
        length, gaps = self._along[-1], len(names) - 1
        convoy_length = (self.gap + self._headway * self.speed) * gaps
        if length <= convoy_length:
            raise InputError(
                f'the route {called} is {length:.0f} m long, and must be longer than the convoy '
                f"({convoy_length:.0f} m): see 'gap'"
            )
        self._loops = points[0] == points[-1]
        self.ends = not self._loops
        self.description = f'{length:,.{0 if length >= 10 else 2}f} m {called}'
        self._travel = length if self._loops else length - self.gap * gaps
        self.duration = self._travel / self.speed
        if self._traffic:
            self.duration = self._traffic.time_to(self._travel) - self._headway * gaps

    def _distance(self, times: np.ndarray) -> np.ndarray:
        return self._traffic.distance(times) if self._traffic else self.speed * times

    def track(self, index: int, times: np.ndarray) -> np.ndarray:
        total = np.zeros(len(times), complex)
        for shift in self._window:
            travelled = self._distance(times + shift + index * self._headway)
            if self._loops:
                along = (travelled + index * self.gap) % self._travel
            else:
                along = np.clip(travelled, 0, self._travel) + index * self.gap
            total += np.interp(along, self._along, self._points)
        return total / len(self._window)


class Block(LineRoute):
    """The loop that a profile with no route is given."""


class Recorded(Route):
    """Tracks from files."""

    ends = True
    knows_velocity = False  # Differencing a recording would look into its future.

    def __init__(self, tracks: Sequence[Track]) -> None:
        self.names, self._tracks = [track.name for track in tracks], tracks
        self.duration = max(float(track.times[-1]) for track in tracks)

    def track(self, index: int, times: np.ndarray) -> np.ndarray:
        return self._tracks[index].at(times) @ [1, 1j]


def make_route(settings: ConvoySettings) -> Route:
    """Build the route that the settings describe, reading any files that they name."""
    names = settings.target_topics
    route: Route
    if settings.tracks:
        tracks, source = read_tracks(settings.tracks, settings)
        route = Recorded(tracks)
        route.description = f'as recorded in {listing([Path(x).name for x in settings.tracks])}'
        route.source = source
        return route
    if settings.route_file:
        line, source = read_route(settings.route_file)
        called = f'from {listing([Path(settings.route_file.split(":/")[0]).name])}'
        route = LineRoute(names, line @ [1, 1j], settings, called)
        route.source = source
        return route
    if settings.route_through:
        places = np.reshape(settings.route_through, (-1, 2))
        line = project(places, places[0], lambda row: f"'route_through', place {row + 1}")
        start = tuple(places[0].tolist())
        called = f'through {len(places)} places, from {start[0]:.7g},{start[1]:.7g}'
        route = LineRoute(names, line @ [1, 1j], settings, called)
        route.source = Source(origin=start)
        return route
    if settings.route == 'lissajous':
        return Lissajous(names, settings.lissajous)
    points = np.array(settings.waypoints, float).view(complex)
    if settings.route == 'parked':
        return Parked(names, points)
    if not len(points):  # A vehicle profile has no route: give it a block to drive round.
        side = (60 + 10 * len(names)) * (settings.convoy_speed or settings.max_target_speed)
        points = side * np.array([0, 1.5, 1.5 + 1j, 1j, 0])
        return Block(names, points, settings, 'round a made-up block, as none was given')
    return LineRoute(names, points, settings)
