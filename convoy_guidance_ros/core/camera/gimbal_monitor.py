"""Compares the attitude that a gimbal reports with what it was told."""

import math
from collections import deque

import numpy as np

from convoy_guidance_ros.core.camera.gimbal import Pose3D
from convoy_guidance_ros.core.parameters.camera_settings import INPUT_TIMEOUT

PATIENCE = 2.0  # s: a gimbal must point as it was told within the last so many, once in so many
TOLERANCE = math.radians(5)


class GimbalMonitor:
    """It allows for a gimbal that lags, and for a report that is late."""

    def __init__(self) -> None:
        self._told: deque[tuple[float, np.ndarray]] = deque()
        self._reported, self._reported_at = np.eye(3), -math.inf
        self._right_at = -math.inf

    def take_report(self, attitude: np.ndarray, now: float) -> None:
        """Take the camera's (3, 3) axes as columns, in the working frame."""
        self._reported, self._reported_at = attitude, now

    def camera(self, told: Pose3D, body: Pose3D, now: float) -> Pose3D:
        """Take this step's aim. Return the camera as it is reported or, failing that, the aim."""
        while self._told and not 0 <= now - self._told[0][0] <= PATIENCE:
            self._told.popleft()
        starting = not self._told
        self._told.append((now, told.rotation[:, 0]))
        fresh = 0 <= now - self._reported_at <= INPUT_TIMEOUT
        nearest = max(axis @ self._reported[:, 0] for _, axis in self._told) if fresh else 1.0
        if starting or nearest >= math.cos(TOLERANCE):
            self._right_at = now
        return body._replace(rotation=self._reported) if fresh else told

    @property
    def warning(self) -> str:
        """What the operator should know, or ''."""
        if not self._told or self._told[-1][0] - self._right_at <= PATIENCE:
            return ''
        return f'the gimbal does not follow: it is over {math.degrees(TOLERANCE):.0f} degrees off'
