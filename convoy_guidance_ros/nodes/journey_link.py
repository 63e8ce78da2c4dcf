"""The part of `guidance_node` that takes the battery and the orders, and says the time left."""

import math
from functools import partial
from typing import Any

from geometry_msgs.msg import Point, Pose, PoseArray
from sensor_msgs.msg import BatteryState, NavSatFix
from std_msgs.msg import Float64, String
from std_srvs.srv import Trigger

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.guidance import Guidance
from convoy_guidance_ros.core.journey.orders import Verb, split_order
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.formats.tracks.planned_route import planned_route
from convoy_guidance_ros.nodes.battery_input import Batteries
from convoy_guidance_ros.nodes.camera_link import CameraLink
from convoy_guidance_ros.nodes.messages import fix_message, stamped
from convoy_guidance_ros.nodes.shell import Shell
from convoy_guidance_ros.nodes.supervision import LANDING_TOPIC

PERIOD = 1.0  # s


class JourneyLink:
    """Call `speak` after each step."""

    def __init__(self, node: Shell[GuidanceSettings], core: Guidance, camera: CameraLink) -> None:
        self._node, self._core, self._camera, self._sent = node, core, camera, -math.inf
        core.take_route(*planned_route(node.settings))
        self._replies = node.advertise(String, 'order_reply')
        self._time_left = node.advertise(Float64, 'time_on_station')
        self._sites = node.advertise(PoseArray, 'landing_sites')
        self._landing, self._batteries = node.advertise(NavSatFix, LANDING_TOPIC), Batteries()
        node.listen(String, 'order', self._take_order, eager=True)
        for verb in (Verb.HOLD, Verb.RESUME, Verb.COME_BACK):
            node.create_service(Trigger, f'~/{verb.name.lower()}', partial(self._serve, verb))
        if core.battery:
            self._battery = node.listen(
                BatteryState, node.settings.battery_topic, self._take_battery
            )

    def _take_battery(self, message: BatteryState) -> None:
        self._core.take_battery(self._batteries.read(message))

    def _take_order(self, message: String) -> None:
        self._obey(message.data)

    def _serve(
        self, verb: Verb, _: Trigger.Request, response: Trigger.Response
    ) -> Trigger.Response:
        response.message = self._obey(verb.value)
        response.success = response.message.startswith('accepted')
        return response

    def _obey(self, text: str) -> str:
        """Every order is answered on the topic, and logged."""
        try:
            if not self._node.is_active:
                return 'refused: this node stands by'
            if split_order(text)[0] is Verb.LOOK and not self._camera.has_camera:
                raise InputError('no camera is running')
            reply = f'accepted: {self._core.take_order(text)}'
        except InputError as error:
            reply = f'refused: {error}'
        self._node.get_logger().info(f'order {text[:80]!r} {reply}')
        self._replies.publish(String(data=reply))
        return reply

    def speak(self, now: float) -> None:
        """Publish the time left and the landing sites, the best first, if they are due."""
        homeward = self._core.mission.homeward
        if homeward.site and not 0 <= now - self._sent < PERIOD:
            self._sent, sites = now, sorted(homeward.sites, key=lambda each: each != homeward.site)
            poses = [Pose(position=Point(x=s.position.real, y=s.position.imag)) for s in sites]
            self._sites.publish(stamped(PoseArray(poses=poses), now, self._node.settings.frame_id))
            self._time_left.publish(Float64(data=float(self._core.time_on_station)))
            self._say_landing_fix(now)

    def _say_landing_fix(self, now: float) -> None:
        core, placement = self._core, self._core.placement
        place = core.mission.landing_place(core.last.state)
        if place is not None and placement.offsets and not placement.problem:
            fix = placement.to_degrees(place)
            self._landing.publish(fix_message(*fix, now, self._node.settings.frame_id, 0.0))

    @property
    def problem(self) -> str:
        """Why the battery is not read, if it is not."""
        silent = self._core.battery and not self._core.battery.has_reading
        return f'flight time is counted, as {self._battery.why_silent()}' if silent else ''

    def values(self) -> dict[str, Any]:
        """Return what diagnostics say of the journey."""
        core, found = self._core, {'order': self._core.mission.orders}
        if not core.battery:
            return dict(found)
        return found | {'time_on_station': core.time_on_station, 'charge': core.battery.charge}
