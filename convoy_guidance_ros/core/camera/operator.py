"""One step of the camera, the same in `camera_node` and in a run without ROS."""

import dataclasses
import functools
import math
from typing import NamedTuple

import numpy as np

from convoy_guidance_ros.core.camera.framing import Cue, Group, ShotList, Zoom, aim_point
from convoy_guidance_ros.core.camera.gimbal import Gimbal, Pose3D
from convoy_guidance_ros.core.camera.look_at import LookAtSelector
from convoy_guidance_ros.core.discs import Discs, TrackStatus
from convoy_guidance_ros.core.parameters.camera_settings import CameraSettings
from convoy_guidance_ros.core.parameters.framing_settings import CENTRE
from convoy_guidance_ros.core.terrain.target_heights import TargetHeights

VEHICLE = 0.06  # of the standoff: the radius that a vehicle is taken to have
USUAL_DRIVING = 1.0  # m/s^2: a picture, unlike the standoff, need not allow for the worst


class Shot(NamedTuple):
    """What the camera is told. Without the agent's pose, there is only a point to look at."""

    point: complex  # m
    rise: float  # m above `ground_height`
    joints: tuple[float, float] | None = None  # rad of pan and tilt, on the mount
    camera: Pose3D | None = None  # as it will be once the gimbal has turned
    hfov: float = 0.0  # rad; 0 if the lens is not described


class Operator:
    """Give `gimbal` the body's poses, and call `step`. The settings may differ between calls."""

    def __init__(self) -> None:
        self.selector, self.gimbal = LookAtSelector(), Gimbal()
        self._shots, self._zoom = ShotList(), Zoom()
        self.shown = 0  # how many targets the last step framed

    def step(
        self,
        discs: Discs,
        heights: TargetHeights | None,
        cue: Cue,
        now: float,
        settings: CameraSettings,
    ) -> Shot | None:
        """Take the `likely` discs as of now."""
        self.shown = 0
        if cue.binding:
            discs, settings = _cued(discs, cue, settings), _on_group(settings)
            heights = TargetHeights({-1: cue.z}) if math.isfinite(cue.z) else heights
        if (point := self.selector.step(discs, now, settings)) is None:
            return None
        z = self.selector.height(heights, settings)
        rise, group = z - settings.ground_height, None
        if not self.gimbal.has_body(now):
            return Shot(point, rise)
        mount = self.gimbal.mount_at(now + settings.gimbal_lag, settings)
        if settings.frames:
            group = _group(discs.after(settings.gimbal_lag), heights, z, settings)
            group = self._shots.choose(group, cue.subjects, mount, now, settings)
            (point, rise), self.shown = aim_point(group, mount), len(group.ids)
        joints = self.gimbal.aim(point, now, settings, rise)
        camera, hfov = mount.turned(*joints), (settings.field_of_view or [0.0])[0]
        if group:
            hfov = self._zoom.follow(group, camera, now, settings)
        return Shot(point, rise, joints, camera, hfov)


def _cued(discs: Discs, cue: Cue, settings: CameraSettings) -> Discs:
    """Return the discs that a binding cue leaves, as if tracked. A place gets one of its own."""
    if cue.place is not None:
        disc = -1, cue.place, 0j, 2 * settings.standoff, TrackStatus.TRACKED, 0.0
        return Discs(*(np.array([each]) for each in disc))
    discs = discs.only(np.isin(discs.ids, list(cue.subjects)))
    return discs._replace(states=np.full(len(discs.ids), TrackStatus.TRACKED))


@functools.lru_cache(1)
def _on_group(settings: CameraSettings) -> CameraSettings:
    return settings if settings.frames else dataclasses.replace(settings, look_at=CENTRE)


def _group(
    discs: Discs, heights: TargetHeights | None, usual: float, settings: CameraSettings
) -> Group:
    """Return the targets that are tracked. One whose z is not known is at the `usual` z."""
    known = heights.heights if heights else {}
    z = np.array([known.get(index, usual) for index in discs.ids.tolist()])
    radii = np.maximum(discs.radii - settings.standoff, 0.0) + VEHICLE * settings.standoff
    radii += USUAL_DRIVING * discs.ages**2 / 2
    group = Group(discs.ids, discs.positions, z - settings.ground_height, radii)
    return group.only(discs.states == TrackStatus.TRACKED)
