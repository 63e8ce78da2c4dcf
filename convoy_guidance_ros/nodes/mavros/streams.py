"""Asks an autopilot for the telemetry that guidance needs. Unasked, ArduPilot sends too little."""

import time
from functools import partial
from typing import Any, NamedTuple

from mavros_msgs.srv import MessageInterval
from nav_msgs.msg import Odometry
from sensor_msgs.msg import Imu, NavSatFix

from convoy_guidance_ros.nodes.shell import Shell
from convoy_guidance_ros.parameters.autopilot import AutopilotSettings

WINDOW = 2.0  # s over which a rate is measured
ENOUGH = 0.7  # of the rate asked: an autopilot rounds it to its own loop


class Stream(NamedTuple):
    """A MAVLink message, and the topic on which MAVROS shows it."""

    message_id: int
    kind: type
    topic: str
    share: float  # of `stream_rate`


STREAMS = (
    Stream(32, Odometry, 'local_position/odom', 1.0),  # LOCAL_POSITION_NED
    Stream(31, Imu, 'imu/data', 1.0),  # ATTITUDE_QUATERNION, the odometry's orientation
    Stream(33, NavSatFix, 'global_position/global', 0.5),  # GLOBAL_POSITION_INT
    Stream(24, NavSatFix, 'global_position/raw/fix', 0.05),  # GPS_RAW_INT, the fix's status
)


class Streams:
    """Asks again for whatever is too slow, as after a reboot or a ground station's own request.

    A stream that is fast enough is left alone, for other nodes may want it faster.
    """

    def __init__(self, node: Shell[AutopilotSettings]) -> None:
        self.rates = dict.fromkeys(STREAMS, 0.0)  # Hz
        self.slow: list[str] = []  # the topics that were asked for, and are still too slow
        self._wanted = {stream: stream.share * node.settings.stream_rate for stream in STREAMS}
        self._counts = dict.fromkeys(STREAMS, 0)
        self._asked: dict[Stream, Any] = {}  # the future of each request
        self._asked_twice: set[Stream] = set()
        self._since = time.monotonic()
        self._topics = {
            stream: node.listen(
                stream.kind,
                node.below('mavros_namespace', stream.topic),
                partial(self._count, stream),
            ).topic
            for stream in STREAMS
        }
        self.client = node.create_client(
            MessageInterval, node.below('mavros_namespace', 'set_message_interval')
        )

    def _count(self, stream: Stream, _: Any) -> None:
        self._counts[stream] += 1

    def step(self, connected: bool) -> None:
        """Once a window, measure each stream and ask for those that fall short."""
        elapsed = time.monotonic() - self._since
        if elapsed < WINDOW:
            return
        self._since += elapsed
        self.rates = {stream: count / elapsed for stream, count in self._counts.items()}
        # One more, because a window may just miss a message.
        short = [
            stream
            for stream, count in self._counts.items()
            if connected
            and self._wanted[stream]
            and (not count or count + 1 < ENOUGH * self._wanted[stream] * elapsed)
        ]
        # A request takes effect part of the way through a window, so that one is forgiven.
        self.slow = [self._topics[stream] for stream in short if stream in self._asked_twice]
        self._asked_twice = self._asked.keys() & short
        self._counts = dict.fromkeys(STREAMS, 0)
        for future in self._asked.values():
            if not future.done():
                self.client.remove_pending_request(future)
        ready = self.client.service_is_ready()
        self._asked = {stream: self._ask(stream) for stream in short if ready}

    def _ask(self, stream: Stream) -> Any:
        return self.client.call_async(
            MessageInterval.Request(
                message_id=stream.message_id, message_rate=self._wanted[stream]
            )
        )
