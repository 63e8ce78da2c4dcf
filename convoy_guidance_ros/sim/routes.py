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
from convoy_guidance_ros.sim.itinerary import Itinerary
from convoy_guidance_ros.sim.traffic import Drive, Traffic

PARKED_DURATION = 900.0  # s
ROUNDING = 1e-6  # m short of a place, so that a halt there is still to come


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
    each drives as the one ahead did a `headway` ago, so the file stretches and bunches. So it does
    with `halts` and `speed_changes`, but there `gap` is the whole gap at `convoy_speed`.
    """

    def __init__(
        self,
        names: Sequence[str],
        points: np.ndarray,
        settings: ConvoySettings,
        called: str = "along 'waypoints'",
        source: Source = Route.source,
    ) -> None:
        self.names, self.points, self.source = names, points, source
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
        self._drive: Drive | None = None
        self.itinerary = _itinerary(settings, source, length)
        if any(self.itinerary):
            self._follow_itinerary(settings.traffic_acceleration, settings.headway)

    def _follow_itinerary(self, acceleration: float, headway: float) -> None:
        length, gaps = self._along[-1], len(self.names) - 1
        start = self.gap * gaps
        self._headway = min(headway, self.gap / self.speed / 2)  # A halt at most halves the gap.
        if self._loops:
            drive = self.itinerary.laps(self.speed, acceleration, length)
            self._zero = drive.time_to(length + start - ROUNDING)
            self.duration = drive.time_to(2 * length + start - ROUNDING) - self._zero
        else:
            drive = self.itinerary.once(self.speed, acceleration, start, length)
            self._zero = drive.time_to(start - ROUNDING) if start else 0.0
            self.duration = drive.duration - self._zero + self._headway * gaps
        self._drive = drive
        marked = (
            " (with its file's marks)" if self.source.halts or self.source.speed_changes else ''
        )
        self.description += f'; {self.itinerary}{marked}'

    def _distance(self, index: int, times: np.ndarray) -> np.ndarray:
        """Return how far along the line one vehicle is."""
        if drive := self._drive:
            ahead = len(self.names) - 1 - index
            times = times - ahead * self._headway
            times = self._zero + (times % self.duration if self._loops else times)
            standing_gap = self.gap - self._headway * self.speed
            along = drive.distance(np.clip(times, 0, drive.duration)) - ahead * standing_gap
            return along % self._travel if self._loops else along
        times = times + index * self._headway
        travelled = self._traffic.distance(times) if self._traffic else self.speed * times
        if self._loops:
            return (travelled + index * self.gap) % self._travel
        return np.clip(travelled, 0, self._travel) + index * self.gap

    def track(self, index: int, times: np.ndarray) -> np.ndarray:
        total = np.zeros(len(times), complex)
        for shift in self._window:
            total += np.interp(self._distance(index, times + shift), self._along, self.points)
        return total / len(self._window)


def _itinerary(settings: ConvoySettings, source: Source, length: float) -> Itinerary:
    """Return the parameters' halts and changes of speed, with those that the file marks."""
    found = []
    for name in Itinerary._fields:
        pairs = getattr(source, name) + getattr(settings, name)
        if pairs and settings.traffic:
            raise InputError(f"a route with '{name}' cannot have 'traffic' too: set it to []")
        if (furthest := max(pairs[::2], default=0)) > length + 1:
            raise InputError(
                f"parameter '{name}' has one at {furthest:,.0f} m, on a route of {length:,.0f} m"
            )
        found.append([*zip(np.minimum(pairs[::2], length).tolist(), pairs[1::2], strict=True)])
    return Itinerary(*found)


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
    on_a_line = settings.route_file or settings.route_through or settings.route == 'waypoints'
    if (settings.halts or settings.speed_changes) and (settings.tracks or not on_a_line):
        raise InputError(
            "'halts' and 'speed_changes' need --route, --route-through or 'waypoints'"
        )
    if settings.tracks:
        tracks, source = read_tracks(settings.tracks, settings)
        route = Recorded(tracks)
        route.description = f'as recorded in {listing([Path(x).name for x in settings.tracks])}'
        route.source = source
        return route
    if settings.route_file:
        line, source = read_route(settings.route_file)
        called = f'from {listing([Path(settings.route_file.split(":/")[0]).name])}'
        return LineRoute(names, line @ [1, 1j], settings, called, source)
    if settings.route_through:
        places = np.reshape(settings.route_through, (-1, 2))
        line = project(places, places[0], lambda row: f"'route_through', place {row + 1}")
        start = tuple(places[0].tolist())
        called = f'through {len(places)} places, from {start[0]:.7g},{start[1]:.7g}'
        return LineRoute(names, line @ [1, 1j], settings, called, Source(origin=start))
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
