"""Draws the loop for rviz2, from outside it."""

import time
from functools import partial

from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import TransformStamped, Vector3
from rclpy.duration import Duration
from visualization_msgs.msg import Marker, MarkerArray

from convoy_guidance_ros.nodes import messages
from convoy_guidance_ros.nodes.diagnostics import Status
from convoy_guidance_ros.nodes.display.picture import Picture
from convoy_guidance_ros.nodes.display.received import (
    STALE,
    ShownAgent,
    ShownConvoy,
    resolved,
    take_diagnostics,
)
from convoy_guidance_ros.nodes.display.view import View
from convoy_guidance_ros.nodes.frames import Frames
from convoy_guidance_ros.nodes.shell import Shell
from convoy_guidance_ros.parameters.markers import MarkersSettings, view_frames

try:
    from tf2_msgs.msg import TFMessage
except ImportError:  # The wheels have none.
    TFMessage = None


class MarkersNode(Shell[MarkersSettings]):
    """Keeps the newest of each input, and draws them in real time while anyone watches."""

    def __init__(self) -> None:
        super().__init__('markers_node', MarkersSettings)
        settings, frames = self.settings, Frames(self, self.settings.frame_id)
        self._convoy = ShownConvoy(self, frames)
        homes = {resolved(self, each): each for each in settings.agent_namespaces}
        self._agents = [ShownAgent(self, frames, each) for each in homes.values()]
        self._picture = Picture(self._convoy, self._agents, settings)
        self._shown: set[tuple[str, int]] = set()
        self._view_frames = view_frames(self.get_namespace())
        self._markers = self.advertise(MarkerArray, 'markers')
        self._tf = self.advertise(TFMessage, '/tf') if TFMessage else None
        take = partial(take_diagnostics, self._convoy, self._agents)
        self.listen(DiagnosticArray, '/diagnostics', take, eager=True)
        self.every(1 / settings.marker_rate, self._draw)

    def _draw(self) -> None:
        self.drain()
        if not self._markers.get_subscription_count():
            return
        markers, views = self._picture.draw(self._view_frames if self._tf else [])
        if self._tf:
            self._tf.publish(TFMessage(transforms=list(map(self._eye, self._view_frames, views))))
        # If this node ends, the picture must go, or it would say 'orbiting' for ever.
        lifetime = Duration(seconds=STALE + 2 / self.settings.marker_rate).to_msg()
        for marker in markers:
            marker.lifetime = lifetime
        before, self._shown = self._shown, {(marker.ns, marker.id) for marker in markers}
        gone = [Marker(ns=ns, id=id, action=Marker.DELETE) for ns, id in before - self._shown]
        self._markers.publish(MarkerArray(markers=markers + gone))

    def _eye(self, frame: str, view: View) -> TransformStamped:
        message = TransformStamped(child_frame_id=frame)
        message.transform.translation = Vector3(x=view.centre.real, y=view.centre.imag, z=view.eye)
        # In real time: tf drops a stamp that repeats or goes back, as simulated ones do.
        return messages.stamped(message, time.time(), self.settings.frame_id)

    def status(self) -> Status:
        if self._markers.get_subscription_count() and not self._tf:
            return Status('running', ['no view can follow, as tf2_msgs is not installed'])
        return Status('running')
