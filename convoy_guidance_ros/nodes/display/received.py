"""What the display has received of the convoy and of each agent. Its times are real time."""

import contextlib
import posixpath
from collections import deque

import numpy as np
from geometry_msgs.msg import PointStamped, PolygonStamped, PoseArray, PoseStamped
from sensor_msgs.msg import PointCloud2
from visualization_msgs.msg import Marker

from convoy_guidance_ros.core.discs import NO_DISCS, Discs, TrackStatus
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.planar import Pose
from convoy_guidance_ros.nodes import messages
from convoy_guidance_ros.nodes.airspace_topics import LATCHED, OUTLINE_TOPIC
from convoy_guidance_ros.nodes.diagnostics import REPORT_TIMEOUT, NodeReport
from convoy_guidance_ros.nodes.frames import Frames
from convoy_guidance_ros.nodes.inputs import Last
from convoy_guidance_ros.nodes.look_at import (
    FOOTPRINT_TOPIC,
    LOOK_AT_TOPIC,
    read_footprint,
    read_point,
)
from convoy_guidance_ros.nodes.orbit_input import OrbitInput
from convoy_guidance_ros.nodes.shell import Shell
from convoy_guidance_ros.parameters.markers import MarkersSettings

STALE = 2.0  # s without a message, after which the last is no longer shown as the present
TRAIL_POINTS, PATH_POINTS = 1000, 500
SPACING = 0.15  # of the turn radius, between the points of a trail


def resolved(node: Shell[MarkersSettings], namespace: str) -> str:
    """Return the absolute name of a namespace that is given from the node's."""
    return posixpath.normpath(posixpath.join(node.get_namespace(), namespace))


class ShownConvoy:
    """What encirclement publishes."""

    def __init__(self, node: Shell[MarkersSettings], frames: Frames) -> None:
        self.orbit: Last[Orbit] = Last(STALE)
        self.report: Last[NodeReport] = Last(REPORT_TIMEOUT)
        self.path: list[complex] = []  # where the leader has been
        self._discs: Last[Discs] = Last(STALE)
        self._points: Last[Discs] = Last(STALE)
        self._frames, self._spacing = frames, SPACING * node.settings.turn_radius
        self.namespace = resolved(node, node.settings.encirclement_namespace)
        OrbitInput(node, frames, STALE, lambda orbit, _: self.orbit.keep(orbit))
        for kind, name, take in (
            (PointCloud2, 'keep_out', self._take_discs),
            (PoseArray, 'targets', self._take_points),
        ):
            node.listen(kind, node.below('encirclement_namespace', name), take)

    @property
    def discs(self) -> Discs:
        """The targets. Once encirclement times out, all are lost where they last were."""
        last = self._points if self._discs.value is None else self._discs
        if (discs := last.value) is None or last.fresh:
            return discs or NO_DISCS
        lost = np.full(len(discs.ids), TrackStatus.LOST)
        return discs._replace(states=lost, ages=discs.ages + last.age)

    def _take_discs(self, message: PointCloud2) -> None:
        discs = messages.read_discs(message, self._frames.transform_from(message.header.frame_id))
        self._discs.keep(discs)
        self._extend_path(discs)

    def _take_points(self, message: PoseArray) -> None:
        """Make do with `targets` where there is no `keep_out`, as in a bag without it."""
        if self._discs.value is not None:
            return
        transform, found = self._frames.transform_from(message.header.frame_id), {}
        for index, pose in enumerate(message.poses):
            with contextlib.suppress(InputError):  # A lost target is NaN.
                found[index] = messages.read_position(pose, transform)
        ids, points = np.fromiter(found, int), np.fromiter(found.values(), complex)
        discs = Discs(ids, points, 0 * points, 0.0 * ids, 0 * ids, 0.0 * ids)
        self._points.keep(discs)
        self._extend_path(discs)

    def _extend_path(self, discs: Discs) -> None:
        if not len(discs.ids) or discs.states[-1] != TrackStatus.TRACKED:
            return
        leader = complex(discs.positions[-1])
        if not self.path or abs(leader - self.path[-1]) > self._spacing:
            self.path.append(leader)
        if len(self.path) > PATH_POINTS:  # All of it is kept, ever more coarsely.
            self.path, self._spacing = self.path[::2], 2 * self._spacing


class ShownAgent:
    """What one agent's guidance and camera publish."""

    def __init__(self, node: Shell[MarkersSettings], frames: Frames, namespace: str) -> None:
        self.namespace = resolved(node, namespace)
        given = node.settings.agent_namespaces
        self.name = (self.namespace if namespace == '.' else namespace).strip('/') or 'agent'
        if namespace == '.' and 'agent_2' in given:  # A simulated team counts from this one.
            self.name = 'agent_1'
        self.pose: Last[Pose] = Last(STALE)
        self.trail: deque[complex] = deque(maxlen=TRAIL_POINTS)
        self.look_at: Last[complex] = Last(STALE)
        self.footprint: Last[np.ndarray] = Last(STALE)
        self.reports = {role: Last[NodeReport](REPORT_TIMEOUT) for role in ('guidance', 'camera')}
        self._frames, self._spacing = frames, SPACING * node.settings.turn_radius
        for kind, name, take in (
            (PoseStamped, 'agent_pose', self._take_pose),
            (PointStamped, LOOK_AT_TOPIC, self._take_look_at),
            (PolygonStamped, FOOTPRINT_TOPIC, self._take_footprint),
        ):
            node.listen(kind, posixpath.join(self.namespace, name), take)
        self.zones = np.zeros((0, 2), complex)  # the ends of each edge, as its guidance has them
        topic = posixpath.join(self.namespace, OUTLINE_TOPIC)
        node.create_subscription(Marker, topic, self._take_zones, LATCHED)

    @property
    def guidance(self) -> NodeReport | None:
        """Its guidance's status, unless that has timed out."""
        return self.reports['guidance'].fresh

    def _take_pose(self, message: PoseStamped) -> None:
        transform = self._frames.transform_from(message.header.frame_id)
        self.pose.keep(pose := messages.read_pose(message.pose, transform))
        if not self.trail or abs(pose.position - self.trail[-1]) > self._spacing:
            self.trail.append(pose.position)

    def _take_zones(self, message: Marker) -> None:
        ends = np.array([complex(at.x, at.y) for at in message.points], complex)
        edges = ends[: len(ends) // 2 * 2].reshape(-1, 2)
        self.zones = edges[np.isfinite(edges).all(axis=1)]

    def _take_look_at(self, message: PointStamped) -> None:
        transform = self._frames.transform_from(message.header.frame_id)
        self.look_at.keep(read_point(message, transform))

    def _take_footprint(self, message: PolygonStamped) -> None:
        transform = self._frames.transform_from(message.header.frame_id)
        self.footprint.keep(read_footprint(message, transform))
