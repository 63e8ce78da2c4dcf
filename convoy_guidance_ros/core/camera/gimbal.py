"""Pan and tilt, for a gimbal that is fixed to the body and knows nothing of the world.

The body and the camera have x ahead, y left and z up (REP 103). Pan turns about the body's z, and
tilt then turns about the panned y.
"""

import math
from collections import deque
from typing import NamedTuple

import numpy as np

from convoy_guidance_ros.core.parameters.camera_settings import INPUT_TIMEOUT, CameraSettings
from convoy_guidance_ros.core.planar import unit, wrap

BASELINE = 0.3  # s over which the body's motion is measured: shorter would amplify noise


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


class Gimbal:
    """Give it the body's poses, and ask it to `aim`."""

    def __init__(self) -> None:
        self.limited = False  # whether a limit kept the last aim off its point
        self._pan = 0.0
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

    def aim(
        self, point: complex, now: float, settings: CameraSettings, rise: float = 0.0
    ) -> tuple[float, float]:
        """Return the pan and tilt, rad, that will be right once the gimbal has reached them."""
        ahead, left, up = self.body_at(now + settings.gimbal_lag).sight(point, rise).tolist()
        pan, tilt = math.atan2(left, ahead), math.atan2(-up, math.hypot(ahead, left))
        self._pan = 0.0 if settings.nose_on_look_at else self._within(pan, *settings.pan_limits)
        least, most = settings.tilt_limits
        short = abs(wrap(pan - self._pan)) > 1e-6 and not settings.nose_on_look_at
        self.limited = short or not least <= tilt <= most
        return self._pan, min(max(tilt, least), most)

    def _within(self, pan: float, least: float, most: float) -> float:
        """Return the same direction with the least travel or, failing that, the nearest limit."""
        nearest = self._pan + wrap(pan - self._pan)
        turns = math.ceil((least - nearest) / math.tau), math.floor((most - nearest) / math.tau)
        if turns[0] > turns[1]:
            return min(least, most, key=lambda limit: abs(wrap(pan - limit)))
        return min(max(nearest + math.tau * min(max(0, turns[0]), turns[1]), least), most)
