"""Chooses the point on the ground to look at."""

import math
from statistics import fmean

import numpy as np

from convoy_guidance_ros.core.discs import Discs, TrackStatus
from convoy_guidance_ros.core.parameters.camera_settings import CameraSettings
from convoy_guidance_ros.core.parameters.framing_settings import CENTRE, EACH, FRAME
from convoy_guidance_ros.core.terrain.target_heights import TargetHeights

GROUPS = {CENTRE: "the convoy's centre", FRAME: 'the convoy'}


class LookAtSelector:
    """Call `step` with the discs as they are now. The settings may differ from call to call."""

    def __init__(self) -> None:
        self.subject = ''  # what the last step looked at, in words
        self.warning = ''
        self._turn, self._since = -1, -math.inf  # whose turn it is, and from when
        self._settings: CameraSettings | None = None
        self._chosen: int | None = None
        self._names: dict[int, str] = {}
        self._subjects: list[int] = []

    def step(self, discs: Discs, now: float, settings: CameraSettings) -> complex | None:
        """Return where the subject will be when the gimbal has turned, if that is known."""
        if settings is not self._settings:
            self._settings, self._chosen = settings, settings.chosen
            self._names = dict(enumerate(settings.names))
        self.subject = self.warning = ''
        wanted = discs.states == TrackStatus.TRACKED
        if self._chosen is not None:  # Even if it is doubted: the camera may be what finds it.
            wanted = discs.ids == self._chosen
        elif settings.look_at == EACH:
            wanted = discs.ids == self._whose_turn(discs.ids[wanted], now, settings.look_dwell)
        if not wanted.any():
            named = self._chosen is not None
            self.warning = f'{settings.look_at} is not placed' if named else 'no target is tracked'
            return None

        self._subjects = discs.ids[wanted].tolist()
        index, status = int(discs.ids[wanted][0]), TrackStatus(discs.states[wanted][0])
        name = self._names.get(index, f'target {index + 1}')
        self.subject = GROUPS.get(settings.look_at, name)
        if status is not TrackStatus.TRACKED:
            self.warning = f'{name} is {status.name.lower()}'
        return complex(discs.after(settings.gimbal_lag).positions[wanted].mean())

    def height(self, targets: TargetHeights | None, settings: CameraSettings) -> float:
        """Return z of the last step's subject, or else of the convoy, or else `ground_height`."""
        heights = targets.heights if targets else {}
        known = [heights[index] for index in self._subjects if index in heights]
        return fmean(known or heights.values() or [settings.ground_height])

    def _whose_turn(self, tracked: np.ndarray, now: float, dwell: float) -> int:
        if not len(tracked):
            return -1
        if self._turn not in tracked or not 0 <= now - self._since < dwell:
            later = tracked[tracked > self._turn]
            self._turn, self._since = int(min(later if len(later) else tracked)), now
        return self._turn
