"""The record of one run, whether simulated or flown, from which all figures and plots come."""

import cmath
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from convoy_guidance_ros.core.airspace.levels import Gauge
from convoy_guidance_ros.core.ellipse import Ellipse
from convoy_guidance_ros.core.orbit.racetrack import Racetrack
from convoy_guidance_ros.core.orbit.shape import Shape
from convoy_guidance_ros.review.relief import Relief

if TYPE_CHECKING:
    from convoy_guidance_ros.core.airspace.areas import Area

MOST_REMARKS = 1000
ON_ORBIT = 0.1  # of the turn radius: an error small enough to count as captured
SHARED = (
    'targets',
    'target_names',
    'standoff',
    'settle_time',
    'max_target_speed',
    'convoy_ends',
    'excluded',
)


def stretches(mask: np.ndarray) -> list[slice]:
    """Return the runs of consecutive true samples."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).tolist()
    return list(map(slice, edges[::2], edges[1::2]))


class Sortie(NamedTuple):
    """One aircraft's flight on one battery."""

    launched: float  # s
    start: str  # the site's name, or '' for one that was in the air at the start
    charge: float = 1.0  # the share of the battery that was left at its end
    landed: float | None = None  # s
    site: str = ''  # where; '' if the battery ran out
    at_reserve: float | None = None  # s when it went into its reserve, if it did


class Sky(NamedTuple):
    """What is known to judge a run by the heights and the times of its zones."""

    gauge: Gauge = Gauge()
    epoch: float | None = None  # s since 1970, at t = 0
    relief: Relief | None = None
    has_height: bool = True  # whether the run's z means anything
    shifts: Mapping[float, complex] = {}  # m from the agent to its place among the zones, by time


class Remarks:
    """Keeps the first of each kind of warning that a node gives, whatever the figures in it."""

    def __init__(self) -> None:
        self._first: dict[str, tuple[float, str]] = {}

    def add(self, time: float, warnings: Iterable[str]) -> None:
        """Take the warnings that stand at `time`."""
        for words in filter(None, warnings):
            if len(self._first) < MOST_REMARKS:
                self._first.setdefault(re.sub(r'(?<!\w)[-\d.,]+', '', words), (time, words))

    def since(self, origin: float = 0.0) -> list[tuple[float, str]]:
        """Return them in order, each with its time from `origin`."""
        return sorted((time - origin, words) for time, words in self._first.values())


@dataclass(frozen=True)
class Run:
    """T samples of the agent and n targets. NaN marks what did not exist at a sample."""

    name: str
    times: np.ndarray  # (T,) s from the start, increasing
    positions: np.ndarray  # (T,) complex, m
    headings: np.ndarray  # (T,) rad
    ellipses: np.ndarray  # (T, 5) x, y, a, b, tilt, as published
    commands: np.ndarray  # (T, 2) m/s, rad/s
    statuses: np.ndarray  # (T,) what guidance said that it was doing
    targets: np.ndarray  # (T, n) complex, m
    target_names: Sequence[str]
    standoff: float  # m
    speed: float  # m/s
    max_turn_rate: float  # rad/s
    settle_time: float | None = None  # s; None means from capture
    max_speed: float | None = None  # m/s; None if it is not known
    max_target_speed: float | None = None  # m/s, as the orbit was told to expect
    convoy_ends: float | None = None  # s, when a recording that was replayed ran out
    remarks: Sequence[tuple[float, str]] = ()  # when each warning was first given, and its words
    teammates: Sequence['Run'] = ()  # the other agents, at the same times
    separation: float = 0.0  # m to be kept from them
    in_picture: np.ndarray | None = None  # (T, n): whether a camera had each target
    areas: Sequence['Area'] = ()  # the zones and the fence, where they are known
    sky: Sky = Sky()  # noqa: RUF009
    excluded: Sequence[int] = ()  # the targets that were only to be kept clear of
    relief: Relief | None = None
    z: np.ndarray | None = None  # (T,) m, in the frame of the agent's poses
    origin_altitude: float | None = None  # m above the sea of z = 0, if it flew over the `relief`
    min_clearance: float = 0.0  # m over the ground
    ceiling: float = math.inf  # m over the ground
    racetracks: np.ndarray | None = None  # (T, k) harmonics, where one was flown in its ellipse
    slant: bool = False  # whether the standoff is a true distance
    views: np.ndarray | None = None  # (T, k): the camera's `View`, with heights from `target_z`
    detail: np.ndarray | None = None  # (T, n) pixels a metre on each target; 0 out of the picture
    on_station: bool = False  # whether it was to hold a bearing, and not to circle
    sorties: Sequence[Sortie] = ()  # where the battery was simulated
    landing_sites: Sequence[complex] = ()  # m: those that are fixed
    replies: Sequence[tuple[float, str]] = ()  # when each order was given, and what came of it
    to_keep: int = 1  # agents that were to be with the convoy

    @cached_property
    def team(self) -> list['Run']:
        """Every agent, this one first, each as a run of its own round the same targets."""
        if not self.teammates:  # No copy, which would work out `errors` and `ranges` again.
            return [self]
        shared = {name: getattr(self, name) for name in SHARED}
        return [replace(each, **shared, teammates=()) for each in (self, *self.teammates)]

    def settled_at(self, time: float) -> 'Run':
        """Return the run with another `settle_time`, sharing what is costly to work out."""
        run = replace(self, settle_time=time)
        vars(run).update(errors=self.errors, ranges=self.ranges, perimeters=self.perimeters)
        return run

    @property
    def top_speed(self) -> float:
        """The fastest that the agent may go or, if that is not known, that it was told to, m/s."""
        return self.max_speed or float(np.fmax.reduce(self.commands[:, 0], initial=self.speed))

    @property
    def turn_radius(self) -> float:
        """The agent's tightest turn, m, which sets the scale of its errors."""
        return self.speed / self.max_turn_rate

    def ellipse(self, index: int) -> Ellipse | None:
        """Return the ellipse at one sample, if there was one."""
        row = self.ellipses[index]
        return None if np.isnan(row[0]) else Ellipse(*row.tolist())

    def shape(self, index: int) -> Shape | None:
        """Return what was to be flown at one sample: the ellipse, or a racetrack inside it."""
        if self.racetracks is None or np.isnan(self.racetracks[index, 0]):
            return self.ellipse(index)
        return Racetrack(self.racetracks[index])

    @cached_property
    def centres(self) -> np.ndarray:
        """(T,) complex, m: the centre of the ellipse."""
        return self.ellipses[:, 0] + 1j * self.ellipses[:, 1]

    @cached_property
    def perimeters(self) -> np.ndarray:
        """The perimeter, m, at each sample that has an orbit."""
        shapes = filter(None, map(self.shape, range(len(self.times))))
        return np.array([shape.perimeter for shape in shapes])

    @cached_property
    def errors(self) -> np.ndarray:
        """(T,) m from the orbit to the agent, negative inside."""
        rows = zip(map(self.shape, range(len(self.times))), self.positions.tolist(), strict=True)
        return np.array(
            [e.nearest(at).distance if e and not cmath.isnan(at) else np.nan for e, at in rows]
        )

    @property
    def on_orbit(self) -> np.ndarray:
        """(T,): whether the error is small enough for the agent to count as on the orbit."""
        return np.abs(self.errors) <= ON_ORBIT * self.turn_radius

    @cached_property
    def ranges(self) -> np.ndarray:
        """(T, n) m from the agent to each target."""
        return np.abs(self.targets - self.positions[:, None])

    @cached_property
    def target_z(self) -> np.ndarray:
        """(T, n) m, in the frame of `z`: on the map, or else at 0."""
        if self.relief is None or self.origin_altitude is None:
            return np.zeros(self.targets.shape)
        return np.nan_to_num(self.relief.at(self.targets) - self.origin_altitude)

    @cached_property
    def distances(self) -> np.ndarray:
        """(T, n) m to each target, measured as the standoff is."""
        if not self.slant or self.z is None:
            return self.ranges
        return np.hypot(self.ranges, np.nan_to_num(self.z)[:, None] - self.target_z)

    @property
    def altitudes(self) -> np.ndarray | None:
        """(T,) m above the sea, if that is known."""
        if self.z is None or self.origin_altitude is None:
            return None
        return self.z + self.origin_altitude

    @cached_property
    def clearances(self) -> np.ndarray:
        """(T,) m from the ground up to the agent, NaN where either height is unknown."""
        if self.relief is None or self.altitudes is None:
            return np.full(len(self.times), np.nan)
        return self.altitudes - self.relief.at(self.positions)

    def gamma(self, points: np.ndarray) -> np.ndarray:
        """Return the paper's gamma for (T, k) points: 0 at the centre and 1 on the orbit."""
        x, y, a, b, tilt = self.ellipses.T[:, :, None]
        local = (points - x - 1j * y) * np.exp(-1j * tilt)
        return (local.real / a) ** 2 + (local.imag / b) ** 2
