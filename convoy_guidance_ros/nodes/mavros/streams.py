"""Asks an autopilot for the telemetry that guidance needs. Unasked, ArduPilot sends too little."""

import time
from functools import partial
from typing import Any, NamedTuple

from mavros_msgs.msg import ExtendedState, RCIn, SysStatus
from mavros_msgs.srv import MessageInterval
from nav_msgs.msg import Odometry
from sensor_msgs.msg import BatteryState, Imu, NavSatFix

from convoy_guidance_ros.nodes.mavros.service import Service
from convoy_guidance_ros.nodes.mavros.stream_requests import StreamRequests
from convoy_guidance_ros.nodes.shell import Shell

STATUS_RATE = 5.0  # Hz, whatever `stream_rate` is: a take-over and the switch wait for these


class Telemetry(NamedTuple):
    """A MAVLink message, and the topic on which MAVROS shows it."""

    message_id: int
    kind: type
    topic: str
    share: float | None = None  # of `stream_rate`; None means STATUS_RATE


ODOMETRY = Telemetry(32, Odometry, 'local_position/odom', 1.0)  # LOCAL_POSITION_NED
SWITCH = Telemetry(65, RCIn, 'rc/in')  # RC_CHANNELS
# MAVROS makes `battery` from SYS_STATUS too, but never again once one BATTERY_STATUS has come.
BATTERY = Telemetry(147, BatteryState, 'battery', 0.1)
STREAMS = (
    ODOMETRY,
    Telemetry(31, Imu, 'imu/data', 1.0),  # ATTITUDE_QUATERNION, the odometry's orientation
    Telemetry(33, NavSatFix, 'global_position/global', 0.5),  # GLOBAL_POSITION_INT
    Telemetry(24, NavSatFix, 'global_position/raw/fix', 0.05),  # GPS_RAW_INT, the fix's status
    Telemetry(245, ExtendedState, 'extended_state'),  # EXTENDED_SYS_STATE: on the ground or not
    Telemetry(1, SysStatus, 'sys_status'),  # SYS_STATUS: the fence, and the RC link
)


class Streams:
    """Counts each stream's messages, and makes the requests that `StreamRequests` calls for."""

    def __init__(self, node: Shell, streams: tuple[Telemetry, ...]) -> None:
        rate, self._topics = node.settings.stream_rate, {}
        status_rate = STATUS_RATE if rate else 0.0
        wanted = {s.message_id: s.share * rate if s.share else status_rate for s in streams}
        self.requests = StreamRequests(wanted, time.monotonic())
        for each in streams:
            topic, take = node.below('mavros_namespace', each.topic), partial(self._count, each)
            self._topics[each.message_id] = node.listen(each.kind, topic, take).topic
        self.service = Service.of_mavros(node, MessageInterval, 'set_message_interval')

    def _count(self, stream: Telemetry, _: Any) -> None:
        self.requests.count(stream.message_id)

    @property
    def slow(self) -> list[str]:
        """The topics that were asked for, and are still too slow."""
        return [self._topics[number] for number in self.requests.slow]

    def step(self, connected: bool) -> None:
        """Measure, and make the next request if one is due."""
        now = time.monotonic()
        if answer := self.service.answer():
            self.requests.answered(answer.success, now)
        if number := self.requests.next(now, connected and not self.service.absence):
            rate = self.requests.wanted[number]
            self.service.call(MessageInterval.Request(message_id=number, message_rate=rate))
