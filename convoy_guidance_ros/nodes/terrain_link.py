"""The part of `guidance_node` that gives guidance the ground, and tells a camera of it."""

import math

from sensor_msgs.msg import JointState, NavSatFix

from convoy_guidance_ros.core.guidance import Guidance
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.terrain.target_heights import HEIGHTS_PERIOD
from convoy_guidance_ros.core.timing import seconds
from convoy_guidance_ros.formats.terrain import read_terrain
from convoy_guidance_ros.nodes import heights, messages
from convoy_guidance_ros.nodes.shell import Shell

MOST_NAMED = 20  # files in diagnostics, by which a debrief finds the ground


class TerrainLink:
    """For settings that know the ground. Call `speak` after each step."""

    def __init__(self, node: Shell[GuidanceSettings], core: Guidance) -> None:
        self._node, self._core, self._sent = node, core, -math.inf
        if files := node.settings.terrain:
            core.take_terrain(elevation := read_terrain(files))
            for note in elevation.notes:
                node.get_logger().info(note)
        self._publisher = node.advertise(JointState, heights.HEIGHTS_TOPIC)
        reported = node.below('encirclement_namespace', heights.REPORTED_TOPIC)
        if node.settings.height_above_targets:
            node.listen(JointState, reported, self._take)
        if topic := node.settings.gnss_topic:
            node.listen(NavSatFix, topic, self._take_gnss)

    def _take_gnss(self, message: NavSatFix) -> None:
        messages.read_fix(message)
        self._core.ground.add_altitude(message.altitude, 'gnss')

    def _take(self, message: JointState) -> None:
        stamp = seconds(message.header.stamp)
        self._core.take_heights(heights.read_heights(message), stamp, self._node.now())

    def speak(self, now: float) -> None:
        """Publish the targets' heights if they are due, and anyone listens."""
        due = not 0 <= now - self._sent < HEIGHTS_PERIOD - 1e-3
        if due and self._publisher.get_subscription_count():
            found, self._sent = self._core.target_heights, now
            self._publisher.publish(
                heights.heights_message(found, now, self._node.settings.frame_id)
            )

    def values(self) -> dict[str, object]:
        """Return what diagnostics say of the height."""
        core = self._core
        return {
            'clearance': core.altimeter.clearance,
            'origin_altitude': core.ground.origin_altitude,
            'terrain': '\n'.join(self._node.settings.terrain[:MOST_NAMED]),
        }
