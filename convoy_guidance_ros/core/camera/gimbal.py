"""Pan and tilt, for a gimbal that is fixed to the body and knows nothing of the world.

The body and the camera have x ahead, y left and z up (REP 103). Pan turns about the body's z, and
tilt then turns about the panned y.
"""

import math
from collections import deque
from typing import NamedTuple

import numpy as np

from convoy_guidance_ros.core.parameters.camera_settings import INPUT_TIMEOUT, CameraSettings
from convoy_guidance_ros.core.planar import clip, unit, wrap

BASELINE = 0.3  # s over which the body's motion is measured: shorter would amplify noise
USUAL_RATE = math.pi / 2  # rad/s at which it frames, if `gimbal_rate` is unset
FORESIGHT = 1.0  # s before a pan limit would be hit, it unwinds
OVERLAP = math.radians(10)  # by which a direction must come back, to be wound up again
OVERHEAD = math.radians(30)  # from straight down: within this, pan slows, so as not to spin


class Pose3D(NamedTuple):
    """Where a body or a camera is, and how it is turned."""

    position: complex  # m
    height: float  # m above `ground_height`
    rotation: np.ndarray  # (3, 3): its axes as columns, in the working frame

    @property
    def heading(self) -> float:
        """The direction of its x axis, seen from above, rad."""
        return math.atan2(self.rotation[1, 0], self.rotation[0, 0])

    def sight(self, points: complex | np.ndarray, rise: float | np.ndarray = 0.0) -> np.ndarray:
        """Return (3, ...) m ahead, left and up, to points that are `rise` m above the ground."""
        offset = np.asarray(points) - self.position
        up = np.broadcast_to(rise - self.height, offset.shape)
        return self.rotation.T @ [offset.real, offset.imag, up]

    def turned(self, pan: float, tilt: float) -> 'Pose3D':
        """Return the camera of a gimbal on this body."""
        return self._replace(rotation=self.rotation @ attitude(pan, tilt))


def attitude(yaw: float, pitch: float = 0.0, roll: float = 0.0) -> np.ndarray:
    """Return the (3, 3) rotation by yaw about z, then pitch about y, then roll about x."""
    (cy, sy), (cp, sp), (cr, sr) = ((math.cos(a), math.sin(a)) for a in (yaw, pitch, roll))
    return np.array(
        [
            [cy * cp, cy * sp * sr - sy * cr, cy * sp * cr + sy * sr],
            [sy * cp, sy * sp * sr + cy * cr, sy * sp * cr - cy * sr],
            [-sp, cp * sr, cp * cr],
        ]
    )


def angles(rotation: np.ndarray) -> tuple[float, float, float]:
    """Return the yaw, pitch and roll of an `attitude`."""
    (east, _, _), (north, _, _), (up, left, top) = rotation.tolist()
    return math.atan2(north, east), math.atan2(-up, math.hypot(east, north)), math.atan2(left, top)


def pan_share(tilt: float) -> float:
    """Return the share of its rate at which a gimbal pans: none, straight down."""
    return min(abs(math.cos(tilt)) / math.sin(OVERHEAD), 1.0)


def mount(body: Pose3D, settings: CameraSettings) -> Pose3D:
    """Return what the gimbal turns on: the body, levelled if the gimbal is stabilised."""
    return body._replace(rotation=attitude(body.heading)) if settings.gimbal_stabilised else body


class Gimbal:
    """Give it the body's poses, and ask it to `aim`."""

    def __init__(self) -> None:
        self.limited = False  # whether a limit kept the last aim off its point
        self._pan = 0.0  # rad: the point's, with its whole turns, and maybe past a limit
        self._joints, self._time = (0.0, 0.0), -math.inf  # the last aim
        self._bodies: deque[tuple[float, Pose3D]] = deque(maxlen=200)

    def take_body(self, body: Pose3D, time: float) -> None:
        """Take the body as it was at `time`."""
        bodies = self._bodies
        if bodies and not 0 <= time - bodies[-1][0] <= INPUT_TIMEOUT:
            bodies.clear()
        bodies.append((time, body))
        while len(bodies) > 2 and time - bodies[1][0] >= BASELINE:
            bodies.popleft()

    def body_at(self, time: float) -> Pose3D:
        """Extrapolate the body along its turn. The reported twist is not needed."""
        (before, old), (last, new) = self._bodies[0], self._bodies[-1]
        if last - before < BASELINE / 2:
            return new
        share = (time - last) / (last - before)
        turn = wrap(new.heading - old.heading)
        bend = turn * (1 + share) / 2  # between the chord behind and the chord ahead
        way = share * (new.position - old.position) * unit(bend)
        height = new.height + share * (new.height - old.height)
        return Pose3D(new.position + way, height, attitude(share * turn) @ new.rotation)

    def has_body(self, now: float) -> bool:
        """Tell whether a recent pose has been given."""
        return bool(self._bodies) and abs(now - self._bodies[-1][0]) <= INPUT_TIMEOUT

    def mount_at(self, time: float, settings: CameraSettings) -> Pose3D:
        """Extrapolate what the gimbal turns on."""
        return mount(self.body_at(time), settings)

    def aim(
        self, point: complex, now: float, settings: CameraSettings, rise: float = 0.0
    ) -> tuple[float, float]:
        """Return the pan and tilt, rad, that will be right once the gimbal has reached them."""
        rate = settings.gimbal_rate or (USUAL_RATE if settings.frames else None)
        then = now + settings.gimbal_lag
        ahead, left, up = self.mount_at(then, settings).sight(point, rise).tolist()
        pan, tilt = math.atan2(left, ahead), math.atan2(-up, math.hypot(ahead, left))
        trend = overlap = 0.0  # A gimbal of any speed unwinds in no time.
        if rate:
            ahead, left, _ = self.mount_at(then + FORESIGHT, settings).sight(point, rise).tolist()
            trend, overlap = wrap(math.atan2(left, ahead) - pan), OVERLAP
        self._wind(pan, trend, overlap, *settings.pan_limits)
        least, most = (0.0, 0.0) if settings.nose_on_look_at else settings.pan_limits
        highest, lowest = settings.tilt_limits
        goal = min(max(self._pan, least), most), min(max(tilt, highest), lowest)
        self.limited = goal[1] != tilt or (goal[0] != self._pan and not settings.nose_on_look_at)

        if rate and 0 <= (dt := now - self._time) <= INPUT_TIMEOUT:
            share, (pan, tilt) = pan_share(tilt), self._joints
            pan += clip(goal[0] - pan, rate * dt * share)
            goal = pan, tilt + clip(goal[1] - tilt, rate * dt)
        self._joints, self._time = goal, now
        return goal

    def _wind(self, pan: float, trend: float, overlap: float, least: float, most: float) -> None:
        """Follow a direction round, and take off whole turns before it passes a limit.

        Limits that leave a gap, or less than `overlap` over a turn, count as that much wider.
        """
        slack = max(math.tau + overlap - (most - least), 0.0) / 2
        self._pan += wrap(pan - self._pan)
        soon = self._pan + trend
        self._pan -= math.tau * max(math.ceil((soon - most - slack) / math.tau), 0)
        self._pan += math.tau * max(math.ceil((least - slack - soon) / math.tau), 0)
