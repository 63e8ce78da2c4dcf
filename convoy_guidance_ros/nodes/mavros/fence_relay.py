"""The part of `autopilot_node` that passes the autopilot's fence on to guidance."""

import math
import time
from typing import Any

from mavros_msgs.msg import WaypointList
from mavros_msgs.srv import WaypointPull
from std_msgs.msg import Float64MultiArray

from convoy_guidance_ros.nodes.airspace_topics import FENCE_TOPIC, LATCHED, fence_message
from convoy_guidance_ros.nodes.shell import Shell
from convoy_guidance_ros.parameters.autopilot import AutopilotSettings

RETRY, REFRESH = 5.0, 30.0  # s between downloads: until there is a fence, and after
PATIENCE = 60.0  # s for a download to end


class FenceRelay:
    """Call `step` often.

    MAVROS by itself downloads the fence 25 s after it connects, and misses an upload that a ground
    station makes on another link. So it is asked to download it at once, and again now and then.
    """

    def __init__(self, node: Shell[AutopilotSettings]) -> None:
        topic = node.below('mavros_namespace', 'geofence/fences')
        node.create_subscription(WaypointList, topic, self._take, LATCHED)
        self._out = node.create_publisher(Float64MultiArray, FENCE_TOPIC, LATCHED)
        self._pull = node.create_client(
            WaypointPull, node.below('mavros_namespace', 'geofence/pull')
        )
        self._sent: bytes | None = None
        self._asking: Any = None  # the future of the last call
        self._asked_at, self._failed = -math.inf, False

    def _take(self, fence: WaypointList) -> None:
        items = [(each.command, each.param1, each.x_lat, each.y_long) for each in fence.waypoints]
        message = fence_message(items)
        if bytes(message.data) != self._sent:
            self._sent = bytes(message.data)
            self._out.publish(message)

    def step(self, connected: bool) -> None:
        """Ask for the fence, if that is due."""
        waited = time.monotonic() - self._asked_at
        if self._asking and (self._asking.done() or waited > PATIENCE):
            self._failed = not (self._asking.done() and self._asking.result().success)
            self._pull.remove_pending_request(self._asking)
            self._asking = None
        due = not self._asking and waited > (REFRESH if self._sent else RETRY)
        if due and connected and self._pull.service_is_ready():
            self._asking = self._pull.call_async(WaypointPull.Request())
            self._asked_at = time.monotonic()

    @property
    def problems(self) -> list[str]:
        """Why the fence may be missing or out of date."""
        if not self._pull.service_is_ready():
            return [f"nothing serves {self._pull.srv_name}: allow MAVROS's geofence plugin"]
        return ["the autopilot's fence could not be downloaded: see the link"] * self._failed
