"""Passes commands on to a base that would obey the last for ever, and stops it when they end."""

import math

from geometry_msgs.msg import Twist, TwistStamped
from rclpy.duration import Duration

from convoy_guidance_ros.nodes import messages
from convoy_guidance_ros.nodes.diagnostics import Status
from convoy_guidance_ros.nodes.shell import Shell
from convoy_guidance_ros.parameters.timeout import TimeoutSettings


class TimeoutNode(Shell[TimeoutSettings]):
    """Relays `cmd_vel` to `cmd_vel_out`, and sends zeros there while no command is in force.

    It goes by the node's clock, so a paused simulation does not time out.
    """

    def __init__(self) -> None:
        super().__init__('timeout_node', TimeoutSettings)
        kind, topic = messages.command_type(self.settings), self.settings.cmd_vel_topic
        self._received_at = -math.inf  # s
        self._out = self.advertise(kind, f'{topic}_out')
        self.listen(kind, topic, self._relay, eager=True)
        self.start_steps(self._step)

    def _relay(self, message: Twist | TwistStamped) -> None:
        messages.read_command(message)  # One that is not finite is skipped.
        self._received_at = self.now()
        self._out.publish(message)

    def _timed_out(self, now: float) -> bool:
        return not 0 <= now - self._received_at < self.settings.command_timeout

    def _step(self, now: float) -> None:
        if self._timed_out(now):
            self._stop(now)

    def _stop(self, now: float) -> None:
        stop = messages.stamped(TwistStamped(), now, '')
        self._out.publish(stop if self.settings.enable_stamped_cmd_vel else stop.twist)

    def close(self) -> None:
        self._stop(self.now())
        self._out.wait_for_all_acked(Duration(seconds=1))
        super().close()

    def status(self) -> Status:
        return Status('stopped' if self._timed_out(self.now()) else 'relaying')
