"""`look_at: frame`: chooses whom to show, where to aim, and how far to zoom."""

import bisect
import math
from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from convoy_guidance_ros.core.camera import optics
from convoy_guidance_ros.core.camera.gimbal import OVERHEAD, Pose3D, angles, pan_share
from convoy_guidance_ros.core.parameters.camera_settings import CameraSettings

ADMITTED = 0.95  # of the widest zoom: a group grows only if it fits in this, so it cannot flicker
LEAST_MARGIN, MOST_MARGIN = 1.02, 1.07  # of the width that is needed; between them, zoom rests
POINTING = math.radians(0.3)  # the error that is allowed for in a gimbal
MEMORY = 20.0  # s over which an uncertainty is forgotten, for it grows again between reports
ZOOM_IN, ZOOM_OUT = 1.0, 0.7  # 1/s: the gain with which it narrows, and the most that it widens

Subjects = Mapping[
    int, bool
]  # the targets that a camera is to watch, and whether each is in sight


class Cue(NamedTuple):
    """What guidance tells its camera. The default leaves it to its settings, and all targets."""

    subjects: Subjects = MappingProxyType({})
    binding: bool = False  # whether they outrank `look_at`, and count even if they are not tracked
    place: complex | None = None  # to look at instead
    z: float = math.nan  # m, of that place, if it is known


class Group(NamedTuple):
    """Some targets, as they will be when the gimbal has turned."""

    ids: np.ndarray  # (n,) indices into `target_topics`
    positions: np.ndarray  # (n,) complex, m
    rises: np.ndarray  # (n,) m above `ground_height`
    radii: np.ndarray  # (n,) m within which each whole vehicle lies

    def only(self, these: np.ndarray) -> 'Group':
        """Return those of a mask or of some indices, or all if that would leave none."""
        return Group(*(each[these] for each in self)) if len(self.ids[these]) else self

    def sight(self, pose: Pose3D) -> np.ndarray:
        """Return (3, n) m ahead, left and up."""
        return pose.sight(self.positions, self.rises)


class ShotList:
    """Shows all if they fit. If not, each shot starts from the target that has waited longest."""

    def __init__(self) -> None:
        self._shown: dict[int, float] = {}  # when each was last in a shot
        self._shot: set[int] = set()
        self._anchor, self._since = -1, -math.inf

    def choose(
        self, group: Group, subjects: Subjects, mount: Pose3D, now: float, settings: CameraSettings
    ) -> Group:
        """Return those to show now."""
        group = group.only(np.isin(group.ids, list(subjects)))
        if not self._fits(group, mount, settings):
            narrowest, widest = optics.zoom_limits(_ranges(group, mount), settings)
            in_sight = [subjects.get(index, True) for index in group.ids.tolist()]
            group = self._visit(group.only((widest >= narrowest) & in_sight), mount, now, settings)
        self._shot = set(group.ids.tolist())
        self._shown |= dict.fromkeys(self._shot, now)
        return group

    def _fits(self, group: Group, mount: Pose3D, settings: CameraSettings) -> bool:
        ahead, left, up = group.sight(mount)
        narrowest, widest = optics.zoom_limits(_ranges(group, mount), settings)
        share = 1.0 if self._shot.issuperset(group.ids.tolist()) else ADMITTED
        needed = float(optics.least_width(ahead + 1j * left, up, settings.aspect))
        return bool(max(needed / share, narrowest) <= widest.min())

    def _visit(self, group: Group, mount: Pose3D, now: float, settings: CameraSettings) -> Group:
        """Return the anchor, with as many of its neighbours in the picture as will fit."""
        ways, ids = group.sight(mount) / _ranges(group, mount), group.ids.tolist()
        if self._anchor not in ids or not 0 <= now - self._since < settings.look_dwell:
            # Of those that have waited equally, one at an end leaves the fewest shots to make.
            waits = [self._shown.get(index, -math.inf) for index in ids]
            self._anchor, self._since = ids[np.lexsort([ways.sum(axis=1) @ ways, waits])[0]], now
        order = np.argsort(-ways[:, ids.index(self._anchor)] @ ways)

        def too_many(count: int) -> bool:
            return not self._fits(group.only(order[:count]), mount, settings)

        return group.only(order[: 1 + bisect.bisect(range(2, len(ids) + 1), False, key=too_many)])


def _ranges(group: Group, pose: Pose3D) -> np.ndarray:
    return np.hypot(np.abs(group.positions - pose.position), group.rises - pose.height) + 1e-9


def aim_point(group: Group, mount: Pose3D) -> tuple[complex, float]:
    """Return the point to put in the middle of the picture, and its rise. It is near the group."""
    ahead, left, up = group.sight(mount)
    pan, tilt = optics.centred(ahead + 1j * left, up)
    east, north, climb = mount.turned(pan[0], tilt[0]).rotation[:, 0].tolist()
    ranges, drop = _ranges(group, mount), group.rises.mean() - mount.height
    distance = float(np.clip(drop / climb if climb else math.inf, ranges.min() / 2, ranges.max()))
    return mount.position + distance * complex(east, north), mount.height + distance * climb


class Zoom:
    """It has backlash, so that noise does not make it hunt. It widens sooner than it narrows."""

    def __init__(self) -> None:
        self._width, self._time = math.inf, -math.inf
        self._spare = 0.0  # m round each position

    def follow(self, group: Group, camera: Pose3D, now: float, settings: CameraSettings) -> float:
        """Return the horizontal field of view that holds a group, however the camera is aimed."""
        ranges, dt, self._time = _ranges(group, camera), min(abs(now - self._time), 1.0), now
        radius = float(group.radii.max())
        self._spare = max(self._spare * math.exp(-dt / MEMORY), radius)
        left_behind = OVERHEAD / 2 * (1 - pan_share(angles(camera.rotation)[1]))
        radii = self._spare + (POINTING + left_behind) * ranges
        needed = optics.widths(group.sight(camera), settings.aspect, radii).max()
        narrowest, for_each = optics.zoom_limits(ranges, settings)
        widest = for_each.min(
            where=for_each >= narrowest, initial=np.tan(settings.zoom_range[1] / 2)
        )
        width = min(self._width, widest)
        width *= min(MOST_MARGIN * needed / width, 1.0) ** min(ZOOM_IN * dt, 1.0)
        width *= min(max(LEAST_MARGIN * needed / width, 1.0), math.exp(ZOOM_OUT * dt))
        self._width = float(min(max(width, narrowest), widest))
        return 2 * math.atan(self._width)
