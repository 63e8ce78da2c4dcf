"""The loop's topics in; TAK, QGroundControl and Mission Planner out."""

from collections import deque
from collections.abc import Iterable

import numpy as np
from geometry_msgs.msg import PolygonStamped, PoseStamped
from sensor_msgs.msg import NavSatFix

from convoy_guidance_ros.core.discs import NO_DISCS, Discs, TrackStatus
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.localization.placement import Placement
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.parameters.encirclement_settings import MAX_TARGETS
from convoy_guidance_ros.core.planar import is_bounded
from convoy_guidance_ros.core.timing import seconds
from convoy_guidance_ros.nodes import messages
from convoy_guidance_ros.nodes.diagnostics import Status
from convoy_guidance_ros.nodes.discs_input import DiscsInput
from convoy_guidance_ros.nodes.frames import Frames
from convoy_guidance_ros.nodes.inputs import Last
from convoy_guidance_ros.nodes.look_at import FOOTPRINT_TOPIC, read_footprint
from convoy_guidance_ros.nodes.orbit_input import OrbitInput
from convoy_guidance_ros.nodes.shell import Shell
from convoy_guidance_ros.parameters.screens import ADDRESSES, ScreensSettings
from convoy_guidance_ros.screens.ground_stations import MissionPlanner, QGroundControl
from convoy_guidance_ros.screens.scene import Place, Scene, Screen, Vehicle
from convoy_guidance_ros.screens.tak import Tak

PERIOD = 1.0  # s of real time between scenes
DRAIN_PERIOD = 0.1  # s of real time: a fix must find its odometry still queued
STALE = 2.0  # s of real time without a message, after which the last is not the present
ORBIT_POINTS = 36
VELOCITY_POSES = 5  # over which the agent's velocity is taken


class ScreensNode(Shell[ScreensSettings]):
    """Wraps `screens`. It only listens to the loop, which never waits for it."""

    def __init__(self) -> None:
        super().__init__('screens_node', ScreensSettings)
        settings = self.settings
        datum = settings.team_datum or settings.datum
        self._placement = Placement(datum, not datum, settings.max_latency)
        self._frames = Frames(self, settings.frame_id)
        self._trail: deque[tuple[float, complex]] = deque(maxlen=VELOCITY_POSES)
        self._position, self._altitude = Last[complex](STALE), Last[float](STALE)
        self._orbit, self._discs = Last[Orbit](STALE), Last[Discs](STALE)
        self._footprint = Last[np.ndarray](STALE)
        self._pose = self.listen(PoseStamped, 'agent_pose', self._take_pose)
        self._fix = self.listen(NavSatFix, settings.fix_topic, self._take_fix)
        self.listen(PolygonStamped, FOOTPRINT_TOPIC, self._take_footprint)
        OrbitInput(self, self._frames, STALE, lambda orbit, _: self._orbit.keep(orbit))
        DiscsInput(self, self._frames, STALE, lambda discs, *_: self._discs.keep(discs))

        self._callsign = settings.tak_callsign or self.get_namespace().strip('/') or 'agent'
        self._screens: list[Screen] = []
        if settings.tak_address:
            self._screens.append(Tak(settings, self._callsign))
        if settings.qgc_listen:
            self._screens.append(QGroundControl(settings.qgc_listen))
        if settings.mission_planner_address:
            self._screens.append(MissionPlanner(settings.mission_planner_address))
        if not self._screens:
            raise InputError(f'set one of the parameters {", ".join(map(repr, ADDRESSES))}')
        self.every(DRAIN_PERIOD, self.drain)
        self.every(PERIOD, self._show)

    def _take_pose(self, message: PoseStamped) -> None:
        transform = self._frames.transform_from(message.header.frame_id)
        position = messages.read_position(message.pose, transform)
        time = seconds(message.header.stamp)  # Guidance has put it on this computer's clock.
        self._placement.add_position(position, time, self.settings.top_speed)
        self._trail.append((time, position))
        self._position.keep(position)

    def _take_fix(self, message: NavSatFix) -> None:
        fix, stamp = messages.read_fix(message), seconds(message.header.stamp)
        if is_bounded(message.altitude):
            self._altitude.keep(message.altitude)
        self._placement.add_fix(*fix, stamp, self.now(), self.settings.top_speed)

    def _take_footprint(self, message: PolygonStamped) -> None:
        transform = self._frames.transform_from(message.header.frame_id)
        self._footprint.keep(read_footprint(message, transform))

    def _show(self) -> None:
        self.drain()
        scene = self._scene() if self._placement.offsets else Scene(None, {})
        for screen in self._screens:
            screen.show(scene)

    def _scene(self) -> Scene:
        orbit, footprint = self._orbit.fresh, self._footprint.fresh
        return Scene(
            self._agent(),
            self._targets(),
            self._places(orbit.shape.outline(ORBIT_POINTS)[:-1] if orbit else []),
            self._places([] if footprint is None else footprint),
        )

    def _places(self, points: Iterable[complex]) -> list[Place]:
        return [self._placement.to_degrees(point) for point in points]

    def _agent(self) -> Vehicle | None:
        if self._position.fresh is None:
            return None
        (start, before), (end, position) = self._trail[0], self._trail[-1]
        velocity = (position - before) / (end - start) if end > start else 0j
        place = self._placement.to_degrees(position)
        return Vehicle(self._callsign, place, velocity, self._altitude.fresh)

    def _targets(self) -> dict[int, Vehicle]:
        """Once encirclement times out, all are doubted where they last were."""
        discs, names = (self._discs.value or NO_DISCS).likely, dict(enumerate(self.settings.names))
        found = np.isin(discs.states, (TrackStatus.TRACKED, TrackStatus.STRAY))
        doubted = ~found | (self._discs.fresh is None)
        targets: dict[int, Vehicle] = {}
        columns = discs.ids.tolist(), self._places(discs.positions), discs.velocities, doubted
        for index, place, velocity, doubt in zip(*columns, strict=True):
            number = index + MAX_TARGETS * (index in targets)  # Two vehicles may share a topic.
            name = names.get(index, str(index + 1))
            targets[number] = Vehicle(name, place, complex(velocity), doubted=bool(doubt))
        return targets

    def status(self) -> Status:
        problems = [screen.problem for screen in self._screens if screen.problem]
        if self._position.fresh is None:
            problems.append(self._pose.why_silent())
        if not self._placement.offsets:
            problems.append(f"no 'datum' is set, and {self._fix.why_silent()}")
            return Status('no place on Earth', problems, failed=True)
        return Status('sending', problems)

    def close(self) -> None:
        for screen in self._screens:
            screen.close()
        super().close()
