"""A simulated camera: aimed by what the agent believes, and judged on where things truly are."""

import dataclasses
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from convoy_guidance_ros.core.camera.footprint import sees
from convoy_guidance_ros.core.camera.gimbal import Gimbal, Pose3D, attitude
from convoy_guidance_ros.core.camera.look_at import LookAtSelector
from convoy_guidance_ros.core.discs import Discs
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.parameters.camera_settings import CameraSettings, has_camera
from convoy_guidance_ros.core.parameters.fixed_wing_settings import GRAVITY
from convoy_guidance_ros.core.parameters.naming_settings import NamingSettings
from convoy_guidance_ros.core.planar import Motion, Pose
from convoy_guidance_ros.core.terrain.target_heights import TargetHeights
from convoy_guidance_ros.core.vehicle.state_observer import lagged


def simulated_names(
    given: Mapping[str, Any], tracks: Sequence[str], topics: Sequence[str]
) -> dict[str, Any]:
    """Return the naming parameters of simulated targets, whose `topics` may not be those given."""
    names = NamingSettings.from_values(given).names
    if len(names) != len(topics) or (given.get('tracks') and not given.get('target_names')):
        names = list(tracks if len(set(tracks) - {''}) == len(topics) else ())
    return {'target_topics': list(topics), 'target_names': names}


def camera_of(
    values: Mapping[str, Any], names: Mapping[str, Any], has_height: bool
) -> CameraSettings | None:
    """Return the camera that a scenario asks for. An agent that `has_height` carries it there."""
    if not has_camera(values):
        return None
    given = NamingSettings.from_values(values)
    renamed = dict(zip(given.target_topics, names['target_topics'], strict=False))
    look = values.get('look_at')
    subject = {'look_at': renamed[look]} if look in list(renamed) else {}
    camera = CameraSettings.from_values({**values, **names, **subject})
    altitude = GuidanceSettings.definitions()['altitude'].checked(values.get('altitude'))
    if has_height:
        camera = dataclasses.replace(camera, camera_height=0.0)
    elif camera.camera_height is None and altitude is not None:
        camera = dataclasses.replace(camera, camera_height=altitude - camera.ground_height)
    if camera.field_of_view and camera.camera_height is None:
        raise InputError("to simulate 'field_of_view', set 'camera_height' or 'altitude'")
    return camera.simulated()


class Camera:
    """Steps what `camera_node` steps, through a gimbal that lags. An aircraft `banks` to turn."""

    def __init__(self, settings: CameraSettings, banks: bool) -> None:
        self._settings, self._banks = settings, banks
        self._pointer, self._gimbal = LookAtSelector(), Gimbal()
        self._goal = self._joints = (0.0, 0.0)
        self._time = 0.0
        self._samples: list[tuple[float, Pose3D]] = []

    @classmethod
    def of(cls, settings: CameraSettings | None, agent: GuidanceSettings) -> 'Camera | None':
        """Return an agent's camera, if it has a field of view to be judged by."""
        return cls(settings, not agent.can_stop) if settings and settings.field_of_view else None

    def step(
        self,
        now: float,
        true: Pose,
        reported: Motion,
        discs: Discs,
        height: float,
        heights: TargetHeights | None,
    ) -> None:
        """Aim from a `height`, and record one sample."""
        settings, dt, self._time = self._settings, now - self._time, now
        sideways = abs(reported.velocity) * reported.turn_rate  # m/s^2
        bank = math.atan(sideways / GRAVITY) if self._banks else 0.0

        def body(pose: Pose) -> Pose3D:
            return Pose3D(
                pose.position, height - settings.ground_height, attitude(pose.heading, roll=-bank)
            )

        self._gimbal.take_body(body(reported.pose), now)
        if (point := self._pointer.step(discs, now, settings)) is not None:
            rise = self._pointer.height(heights, settings) - settings.ground_height
            self._goal = self._gimbal.aim(point, now, settings, rise)
        pan, tilt = (
            lagged(joint, goal, settings.gimbal_lag, dt)[0]
            for joint, goal in zip(self._joints, self._goal, strict=True)
        )
        self._joints = pan, tilt
        self._samples.append((now, body(true).turned(pan, tilt)))

    def in_picture(self, times: np.ndarray, targets: np.ndarray, z: np.ndarray) -> np.ndarray:
        """Return (T, n): whether each target was in the picture, given their true places and z.

        Nothing is seen at a time with no step, as before an agent has joined.
        """
        seen = np.zeros(targets.shape, bool)
        for time, camera in self._samples:
            row = np.searchsorted(times, time - 1e-6)
            seen[row] = sees(camera, targets[row], self._settings, z[row])
        return seen
