"""The part of `guidance_node` that gives guidance its zones, and shows where it has put them."""

import math

import numpy as np
from std_msgs.msg import Float64MultiArray
from visualization_msgs.msg import Marker

from convoy_guidance_ros.core.airspace.areas import outline
from convoy_guidance_ros.core.airspace.zones import AUTOPILOT, FILES
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.guidance import Guidance
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.formats.airspace import Airspace, read_airspace, read_fence_items
from convoy_guidance_ros.nodes import airspace_topics
from convoy_guidance_ros.nodes.airspace_topics import FENCE_TOPIC, LATCHED, OUTLINE_TOPIC
from convoy_guidance_ros.nodes.shell import Shell

PERIOD = 1.0  # s of real time between looks at whether the outline has moved
FINEST = 0.05  # of the turn radius: the outline's tolerance, and the width of its line
MOST_EDGES = 1000


class AirspaceLink:
    """For settings that have zones."""

    def __init__(self, node: Shell[GuidanceSettings], core: Guidance) -> None:
        assert core.space
        self._node, self._core, self._space = node, core, core.space
        settings = node.settings
        if settings.airspace:
            self._give(read_airspace(settings.airspace), FILES)
        self._fence = None
        if settings.use_autopilot_fence:
            take = self._take_fence
            self._fence = node.create_subscription(Float64MultiArray, FENCE_TOPIC, take, LATCHED)
        self._outline = node.create_publisher(Marker, OUTLINE_TOPIC, LATCHED)
        self._drawn: object = None  # the areas that `_edges` are of
        self._edges, self._offset = np.zeros((0, 2), complex), complex(math.inf)
        node.every(PERIOD, self._show)

    def _give(self, airspace: Airspace, source: str) -> None:
        self._core.take_zones(airspace.zones, source)
        for note in airspace.notes:
            self._node.get_logger().info(note)

    def _take_fence(self, message: Float64MultiArray) -> None:
        try:
            self._give(read_fence_items(airspace_topics.read_fence(message)), AUTOPILOT)
        except InputError as error:
            self._space.withdraw(AUTOPILOT, str(error))

    def _show(self) -> None:
        space, settings = self._space, self._node.settings
        offsets, finest = space.placement.offsets, FINEST * settings.turn_radius
        if not (offsets and self._node.is_active and self._outline.get_subscription_count()):
            return
        if self._drawn is not space.areas:
            self._drawn, self._edges = space.areas, outline(space.areas, finest, MOST_EDGES)
        elif abs(offsets[0] - self._offset) < finest:
            return
        self._offset, edges = offsets[0], self._edges + offsets[0]
        self._outline.publish(airspace_topics.outline_message(edges, finest, settings.frame_id))

    @property
    def problems(self) -> list[str]:
        """What keeps guidance from knowing where it may be, whatever its state."""
        if not (problem := self._space.problem):
            return []
        found = [problem]
        if self._fence and not self._node.count_publishers(self._fence.topic_name):
            found.append(f"nothing publishes {self._fence.topic_name}: see 'mavros_namespace'")
        return found
