"""A simulated camera: aimed by what the agent believes, and judged on where things truly are."""

import dataclasses
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from convoy_guidance_ros.core.camera.gimbal import Pose3D, attitude, mount
from convoy_guidance_ros.core.camera.operator import Operator
from convoy_guidance_ros.core.camera.view import NO_VIEW, View
from convoy_guidance_ros.core.discs import Discs
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.guidance import Guidance
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.parameters.camera_settings import CameraSettings, has_camera
from convoy_guidance_ros.core.parameters.fixed_wing_settings import GRAVITY
from convoy_guidance_ros.core.parameters.framing_settings import FramingSettings
from convoy_guidance_ros.core.parameters.naming_settings import NamingSettings
from convoy_guidance_ros.core.planar import Motion, Pose, clip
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


def filming(agent: GuidanceSettings, camera: CameraSettings) -> GuidanceSettings:
    """Return guidance's settings with the simulated camera's picture."""
    return dataclasses.replace(
        agent, **{n: getattr(camera, n) for n in FramingSettings.definitions()}
    )


class Camera:
    """Steps what `camera_node` steps, through a gimbal and a lens that lag."""

    def __init__(self, settings: CameraSettings, samples: int) -> None:
        self._settings, self._operator, self._time = settings, Operator(), 0.0
        self._goal = self._state = (0.0, 0.0, settings.field_of_view[0])  # pan, tilt and hfov
        self.views = np.tile(NO_VIEW, (samples, 1))

    def step(
        self,
        row: int,
        now: float,
        guidance: Guidance,
        true: Pose,
        z: float,
        reported: Motion,
        discs: Discs,
    ) -> None:
        """Aim, and record one sample. An aircraft banks to turn."""
        settings, dt, self._time = self._settings, now - self._time, now
        sideways = abs(reported.velocity) * reported.turn_rate  # m/s^2
        bank = 0.0 if guidance.settings.can_stop else math.atan(sideways / GRAVITY)
        height = z - settings.ground_height

        def body(pose: Pose) -> Pose3D:
            return Pose3D(pose.position, height, attitude(pose.heading, roll=-bank))

        self._operator.gimbal.take_body(body(reported.pose), now)
        heights = guidance.target_heights if guidance.settings.knows_ground else None
        cue = guidance.last.reference.filming.cue
        if (shot := self._operator.step(discs, heights, cue, now, settings)) and shot.joints:
            self._goal = *shot.joints, shot.hfov
        most = (settings.gimbal_rate or math.inf) * dt
        pan, tilt, hfov = (
            each + clip(lagged(each, goal, settings.gimbal_lag, dt)[0] - each, most)
            for each, goal in zip(self._state, self._goal, strict=True)
        )
        self._state, camera = (pan, tilt, hfov), mount(body(true), settings).turned(pan, tilt)
        self.views[row] = View.of(camera.rotation, hfov, height, settings)
