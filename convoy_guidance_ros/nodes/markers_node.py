"""Draws the loop for rviz2, from outside it."""

import contextlib
from collections import deque

import numpy as np
from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import PoseArray, PoseStamped
from sensor_msgs.msg import JointState
from visualization_msgs.msg import Marker, MarkerArray

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.paper_fit import Box, bounding_box
from convoy_guidance_ros.core.planar import Pose
from convoy_guidance_ros.nodes import markers, messages
from convoy_guidance_ros.nodes.frames import Frames
from convoy_guidance_ros.nodes.shell import Shell
from convoy_guidance_ros.parameters.markers import MarkersSettings
from convoy_guidance_ros.style import dart

TRAIL_POINTS = 1000
FORGET_AFTER = 2.0  # s of real time: what is no longer published is no longer drawn


class MarkersNode(Shell[MarkersSettings]):
    """Keeps the newest of each input, and draws them in real time."""

    def __init__(self) -> None:
        super().__init__('markers_node', MarkersSettings)
        self._frames = Frames(self, self.settings.frame_id)
        self._orbit: Orbit | None = None
        self._agent: Pose | None = None
        self._box: Box | None = None
        self._targets = np.zeros(0, complex)
        self._trail: deque[complex] = deque(maxlen=TRAIL_POINTS)
        self._wind = 0j
        self._heard: set[str] = set()
        self._markers = self.advertise(MarkerArray, 'markers')
        self.listen(JointState, 'ellipse', self._take_ellipse)
        self.listen(PoseArray, 'targets', self._take_targets)
        self.listen(PoseStamped, 'agent_pose', self._take_agent)
        self.listen(DiagnosticArray, '/diagnostics', self._take_diagnostics)
        self.every(1 / self.settings.marker_rate, self._draw)
        self.every(FORGET_AFTER, self._forget)

    def _take_ellipse(self, message: JointState) -> None:
        transform = self._frames.transform_from(message.header.frame_id)
        self._orbit = messages.read_orbit(message, transform)
        self._heard.add('ellipse')

    def _take_targets(self, message: PoseArray) -> None:
        transform, points = self._frames.transform_from(message.header.frame_id), []
        for pose in message.poses:
            with contextlib.suppress(InputError):  # A lost target is NaN.
                points.append(messages.read_position(pose, transform))
        self._targets = np.array(points, complex)
        self._heard.add('targets')

    def _take_agent(self, message: PoseStamped) -> None:
        transform = self._frames.transform_from(message.header.frame_id)
        self._agent = messages.read_pose(message.pose, transform)
        self._heard.add('agent')
        position, spacing = self._agent.position, 0.15 * self.settings.turn_radius
        if not self._trail or abs(position - self._trail[-1]) > spacing:
            self._trail.append(position)

    def _take_diagnostics(self, message: DiagnosticArray) -> None:
        """Draw the field with the wind and the direction that guidance has now."""
        for status in message.status:
            values = {pair.key: pair.value for pair in status.values}
            if status.hardware_id == self.get_namespace() and 'orbit_error' in values:
                self._wind = complex(float(values['wind_x']), float(values['wind_y']))
                self.settings = self.settings.changed({'direction': values['direction']})

    def _forget(self) -> None:
        if 'ellipse' not in self._heard:
            self._orbit = None
        if 'targets' not in self._heard:
            self._targets = self._targets[:0]
        if 'agent' not in self._heard:
            self._agent = None
        self._heard.clear()

    def _draw(self) -> None:
        self.drain()
        if not self._markers.get_subscription_count():
            return
        settings, orbit, agent = self.settings, self._orbit, self._agent
        width = settings.line_width or settings.turn_radius / 20
        self._box = bounding_box(self._targets, self._box) if len(self._targets) else None
        trail = [*self._trail, agent.position] if agent else []
        layers = [
            (
                'field',
                Marker.LINE_LIST,
                markers.field(orbit, self._wind, settings) if orbit else [],
                0.6,
            ),
            ('box', Marker.LINE_STRIP, self._box.outline() if self._box else [], 0.8),
            ('ellipse', Marker.LINE_STRIP, orbit.ellipse.outline() if orbit else [], 1.5),
            ('trail', Marker.LINE_STRIP, trail, 1.0),
            ('targets', Marker.SPHERE_LIST, self._targets, 6.0),
            ('agent', Marker.LINE_STRIP, dart(agent, 12 * width) if agent else [], 2.0),
        ]
        drawn = [
            markers.marker(name, kind, points, weight * width, settings.frame_id)
            for name, kind, points, weight in layers
        ]
        self._markers.publish(MarkerArray(markers=drawn))
