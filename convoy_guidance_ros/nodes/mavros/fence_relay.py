"""The part of `autopilot_node` that passes the autopilot's fence on to guidance."""

import time

from mavros_msgs.msg import WaypointList
from mavros_msgs.srv import WaypointPull
from std_msgs.msg import Float64MultiArray

from convoy_guidance_ros.nodes.airspace_topics import FENCE_TOPIC, LATCHED, fence_message
from convoy_guidance_ros.nodes.mavros.service import Service
from convoy_guidance_ros.nodes.shell import Shell
from convoy_guidance_ros.parameters.autopilot import AutopilotSettings

RETRY, REFRESH = 5.0, 30.0  # s between downloads: until there is a fence, and after
PATIENCE = 60.0  # s for a download to end
NOT_DOWNLOADED = "the autopilot's fence could not be downloaded: see the link"


class FenceRelay:
    """Call `step` often.

    MAVROS by itself downloads the fence 25 s after it connects, and misses an upload that a ground
    station makes on another link. So it is asked to download it at once, and again now and then.
    """

    def __init__(self, node: Shell[AutopilotSettings]) -> None:
        topic = node.below('mavros_namespace', 'geofence/fences')
        node.create_subscription(WaypointList, topic, self._take, LATCHED)
        self._out = node.create_publisher(Float64MultiArray, FENCE_TOPIC, LATCHED)
        self._pull = Service.of_mavros(node, WaypointPull, 'geofence/pull')
        self._sent: bytes | None = None
        self._failed = False

    def _take(self, fence: WaypointList) -> None:
        items = [(each.command, each.param1, each.x_lat, each.y_long) for each in fence.waypoints]
        message = fence_message(items)
        if bytes(message.data) != self._sent:
            self._sent = bytes(message.data)
            self._out.publish(message)

    def step(self, connected: bool) -> None:
        """Ask for the fence, if that is due."""
        pull, waited = self._pull, time.monotonic() - self._pull.called_at
        if answer := pull.answer():
            self._failed = not answer.success
        elif pull.pending and waited > PATIENCE:
            self._failed = True
        interval = PATIENCE if pull.pending else REFRESH if self._sent else RETRY
        if waited > interval and connected and not pull.absence:
            pull.call(WaypointPull.Request())

    @property
    def problems(self) -> list[str]:
        """Why the fence may be missing or out of date."""
        if absence := self._pull.absence:
            return [f"{absence}: allow MAVROS's geofence plugin"]
        return [NOT_DOWNLOADED] if self._failed else []
