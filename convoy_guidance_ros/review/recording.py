"""Turns the loop's messages, received live or read from a bag, into a `Run`. It needs no ROS."""

import contextlib
import dataclasses
import math
from collections import defaultdict
from collections.abc import Callable
from typing import Any

import numpy as np

from convoy_guidance_ros.core.camera.view import NO_VIEW, View
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.guidance import DETOURING
from convoy_guidance_ros.core.orbit import Orbit, named_values
from convoy_guidance_ros.core.planar import check_position
from convoy_guidance_ros.core.safety.failsafe import State
from convoy_guidance_ros.core.timing import seconds
from convoy_guidance_ros.formats.tracks import Track
from convoy_guidance_ros.review.orbit_log import OrbitLog
from convoy_guidance_ros.review.run import Remarks, Run
from convoy_guidance_ros.rotation import heading_of, rotation_of

Take = Callable[[Any, float], None]  # a message, and when it was received

STALE = 1.0  # s after which an ellipse or a command has lapsed
SAME_CLOCK = 1.0  # s within which a sender's stamps are taken to be on the recorder's clock
LIMITS = {
    'standoff',
    'speed',
    'max_speed',
    'max_target_speed',
    'max_turn_rate',
    'separation',
    'slant',
    'on_station',
}
WILD_STAMP = 10.0  # s off the time of receipt, beyond which that time is used instead


class _TopicLog:
    """The values of one topic, on the recorder's clock."""

    def __init__(self) -> None:
        self._rows: list[tuple[float, float, Any]] = []

    def __len__(self) -> int:
        return len(self._rows)

    def add(self, value: Any, received: float, header: Any = None) -> None:
        self._rows.append((received, seconds(header.stamp) if header else 0.0, value))

    def in_order(self) -> tuple[np.ndarray, list[Any]]:
        """Return increasing times and their values. Stamps are used, less their clock's offset."""
        received, stamps = np.array([row[:2] for row in self._rows]).reshape(-1, 2).T
        stamped = stamps != 0
        lags = (received - stamps)[stamped]
        offset = float(np.median(lags)) if len(lags) else 0.0
        stamps = stamps + (offset if abs(offset) > SAME_CLOCK else 0.0)
        times = np.where(stamped & (np.abs(received - stamps) < WILD_STAMP), stamps, received)
        unique, last = np.unique(times[::-1], return_index=True)
        return unique, [self._rows[-1 - index][2] for index in last]

    def held(self, times: np.ndarray, max_age: float) -> list[tuple[Any, float]]:
        """Return the newest value at each time, or None, with its age."""
        own, values = self.in_order()
        newest = np.searchsorted(own, times + 1e-6) - 1
        return [
            (values[i], time - own[i]) if i >= 0 and time - own[i] <= max_age else (None, 0.0)
            for i, time in zip(newest.tolist(), times.tolist(), strict=True)
        ]

    def track(self, times: np.ndarray) -> np.ndarray:
        """Interpolate positions, with NaN in the gaps."""
        return _interpolated(*self.in_order(), times)


def _interpolated(own: np.ndarray, points: list[complex], times: np.ndarray) -> np.ndarray:
    return Track('', own, np.array(points).view(float).reshape(-1, 2)).at(times) @ [1, 1j]


class Recorder:
    """Each `take_` method takes a message and when it was received, and may raise InputError."""

    def __init__(self, namespace: str, encirclement: str = '') -> None:
        self.namespace, self._encirclement = namespace, encirclement or namespace
        self._poses, self._ellipses, self._orbits = _TopicLog(), _TopicLog(), _TopicLog()
        self._commands, self._states, self._views = _TopicLog(), _TopicLog(), _TopicLog()
        self._targets: dict[str, _TopicLog] = defaultdict(_TopicLog)
        self._limits: dict[str, float] = {}
        self._topics: dict[str, str] = {}  # of the targets that `targets` only numbers
        self._remarks, self._under_way = Remarks(), False
        self._teammates: list[Recorder] = []

    def teammate(self, namespace: str) -> 'Recorder':
        """Return the recorder of another agent on the same ellipse, for its pose and command."""
        other = Recorder(namespace, self._encirclement)
        other._ellipses, other._orbits = self._ellipses, self._orbits
        other._remarks = self._remarks
        self._teammates.append(other)
        return other

    def take_agent(self, message: Any, time: float) -> None:
        """Take the agent's PoseStamped or Odometry."""
        pose = getattr(message.pose, 'pose', message.pose)
        heading = heading_of(rotation_of(pose.orientation))
        self._poses.add((_position(pose), heading, pose.position.z), time, message.header)

    def take_ellipse(self, message: Any, time: float) -> None:
        """Take the JointState on `ellipse`."""
        orbit = Orbit.from_named(message.name, message.position, message.velocity)
        self._ellipses.add(orbit, time, message.header)

    def take_orbit(self, message: Any, time: float) -> None:
        """Take the JointState on `ellipse/orbit`, which outranks the ellipse."""
        orbit = named_values.read(message.name, message.position, message.velocity)
        self._orbits.add(orbit, time, message.header)

    def take_command(self, message: Any, time: float) -> None:
        """Take a Twist or a TwistStamped, in the body or the world frame."""
        twist = getattr(message, 'twist', message)
        command = math.hypot(twist.linear.x, twist.linear.y), twist.angular.z
        self._commands.add(command, time, getattr(message, 'header', None))

    def take_view(self, message: Any, time: float) -> None:
        """Take the JointState on `camera_view`."""
        self._views.add(View.from_named(message.name, message.position), time, message.header)

    def take_target(self, name: str, message: Any, time: float) -> None:
        """Take one target's Odometry."""
        position = _position(message.pose.pose)
        self._targets[name].add(position, time, message.header)

    def take_targets(self, message: Any, time: float) -> None:
        """Take the PoseArray on `targets`."""
        for number, pose in enumerate(message.poses, 1):
            with contextlib.suppress(InputError):  # A lost target is NaN.
                position = _position(pose)
                self._targets[f'target {number}'].add(position, time, message.header)

    def take_diagnostics(self, message: Any, time: float) -> None:
        """Take a DiagnosticArray, for guidance's state and the limits in force."""
        for teammate in self._teammates:
            teammate.take_diagnostics(message, time)
        for status in message.status:
            values = {pair.key: pair.value for pair in status.values}
            shared = status.hardware_id == self._encirclement and 'standoff' in values
            ours = shared or status.hardware_id == self.namespace
            if not ours or 'skipped_messages' not in values:
                continue
            if 'orbit_error' in values:
                self._states.add(values['state'], time, message.header)
                self._under_way |= values['state'] in (State.ORBITING.value, DETOURING)
            if self._under_way:  # Before that, the nodes warn only that they wait for each other.
                self._remarks.add(time, status.message.partition(': ')[2].split('; '))
            for number, topic in enumerate(values.get('target_topics', '').split(), 1):
                self._topics[f'target {number}'] = topic
            for name in values.keys() & LIMITS:
                self._limits[name] = float(values[name])

    @property
    def teammates(self) -> list['Recorder']:
        """Those whose poses have come."""
        return [each for each in self._teammates if len(each._poses)]

    @property
    def start(self) -> float:
        """The time of the first pose, once there is one."""
        return float(self._poses.in_order()[0][0])

    def run(self, name: str, origin: float | None = None) -> Run:
        """Sample everything at the agent's poses. Time counts from `origin`, or from the first."""
        times, poses = self._poses.in_order()
        if len(times) < 2:
            raise InputError(f'{name}: no usable poses of the agent were recorded')
        origin = float(times[0]) if origin is None else origin
        others = self.teammates
        # A recording's end cuts the agents off a moment apart, which is nobody's leaving.
        ends = [each._poses.in_order()[0][-1] for each in others]
        last = min([end for end in ends if end > times[-1] - STALE], default=math.inf)
        count = max(int(times.searchsorted(last, 'right')), 2)
        times, poses = times[:count], poses[:count]
        return dataclasses.replace(
            self._sampled(name, times, origin, poses),
            teammates=[
                each._sampled(name, times, origin, each._poses_at(times)) for each in others
            ],
            separation=self._limits.get('separation', 0.0),
        )

    def _poses_at(self, times: np.ndarray) -> list[tuple[complex, float, float]]:
        own, poses = self._poses.in_order()
        positions, headings, heights = zip(*poses, strict=True)
        points = _interpolated(own, list(positions), times)
        turned, high = (np.interp(times, own, each) for each in (np.unwrap(headings), heights))
        return list(zip(points, turned, high, strict=True))

    def _sampled(self, name: str, times: np.ndarray, origin: float, poses: list[Any]) -> Run:
        log = OrbitLog(len(times))
        both = zip(self._orbits.held(times, STALE), self._ellipses.held(times, STALE), strict=True)
        for row, (whole, bare) in enumerate(both):
            orbit, age = whole if whole[0] else bare
            log.add(row, orbit and orbit.after(age))
        commands = np.array([c or [np.nan] * 2 for c, _ in self._commands.held(times, STALE)])
        # Without diagnostics, the commands are all that tells of guidance's state and limits.
        guesses = np.where(commands[:, 0] > 0, State.ORBITING.value, State.DISABLED.value)
        states = self._states.held(times, math.inf)
        if any(state for state, _ in states):
            guesses[:] = ''
        speed, turn_rate = np.fmax.reduce(np.abs(commands), initial=1e-3).tolist()
        names = sorted(self._targets, key=lambda name: (len(name), name))
        tracks = [self._targets[name].track(times) for name in names]
        views = [view or NO_VIEW for view, _ in self._views.held(times, STALE)]
        positions, headings, heights = map(np.array, zip(*poses, strict=True))
        return Run(
            name=name,
            times=times - origin,
            positions=positions,
            headings=headings,
            z=heights,
            ellipses=log.ellipses,
            racetracks=log.racetracks,
            commands=commands,
            statuses=np.array([s or g for (s, _), g in zip(states, guesses, strict=True)], object),
            targets=np.array(tracks, complex).reshape(-1, len(times)).T,
            target_names=[self._topics.get(each, each) for each in names],
            standoff=self._limits.get('standoff', 0.0),
            slant=bool(self._limits.get('slant')),
            on_station=bool(self._limits.get('on_station')),
            views=np.array(views) if len(self._views) else None,
            speed=self._limits.get('speed', speed),
            max_turn_rate=self._limits.get('max_turn_rate', turn_rate),
            max_speed=self._limits.get('max_speed'),
            max_target_speed=self._limits.get('max_target_speed'),
            remarks=self._remarks.since(origin),
        )


def _position(pose: Any) -> complex:
    position = complex(pose.position.x, pose.position.y)
    check_position(position)
    return position
