"""The part of `autopilot_node` that talks to the pilot: texts out, and the switch in."""

import time

from mavros_msgs.msg import RCIn, StatusText
from std_srvs.srv import SetBool

from convoy_guidance_ros.nodes.diagnostics import REPORT_TIMEOUT, NodeReport
from convoy_guidance_ros.nodes.mavros.rc_switch import RcSwitch
from convoy_guidance_ros.nodes.mavros.service import Service
from convoy_guidance_ros.nodes.mavros.status_text import StatusTexts, Text
from convoy_guidance_ros.nodes.shell import Shell
from convoy_guidance_ros.parameters.autopilot import STICKS, AutopilotSettings

SETTLING = 5.0  # s after the start, in which the nodes warn only that they wait for each other
FAILSAFE_PULSE = 910  # µs: ArduRover's default FS_THR_VALUE
RETRY = 1.0  # s after which an unanswered call to disable is made again


class PilotLink:
    """Give it the nodes' reports, and call `step` often."""

    def __init__(self, node: Shell[AutopilotSettings]) -> None:
        self._node, self.texts, self.switch = node, StatusTexts(), RcSwitch()
        self._started = self._guidance_at = time.monotonic()
        self._out = node.advertise(StatusText, node.below('mavros_namespace', 'statustext/send'))
        self._disabling = False  # whether a call to disable has yet to succeed
        self.sticks_valid = False  # whether none is as low as a receiver's failsafe sets it
        if node.settings.enable_channel:
            self._enable = Service(node.create_client(SetBool, 'guidance_node/enable'))
            node.listen(RCIn, node.below('mavros_namespace', 'rc/in'), self._take_channels)

    def take_report(self, report: NodeReport) -> None:
        """Take a status of one of this vehicle's nodes."""
        cause = report.values.get('cause', '')
        if report.role == 'guidance':
            self._guidance_at = time.monotonic()
            self.texts.set_state(report.state, cause, report.failed)
        # The state has said the cause, and a pilot can call no service.
        told = cause.split('; ')
        warnings = [
            each for each in report.problems if each not in told and 'enable to' not in each
        ]
        if (now := time.monotonic()) - self._started > SETTLING:
            self.texts.add_warnings(warnings, now)

    def _take_channels(self, message: RCIn) -> None:
        channel = self._node.settings.enable_channel
        self.sticks_valid = min(message.channels[:STICKS], default=0) >= FAILSAFE_PULSE
        pulse = int(message.channels[channel - 1]) if channel <= len(message.channels) else 0
        if (
            on := self.switch.update(pulse, time.monotonic())
        ) is not None and self._node.is_active:
            self._call(on)

    def _call(self, on: bool) -> None:
        """A call to enable is made at most once, so that it cannot take effect by surprise."""
        self._disabling = not on
        if self._disabling or not self._enable.absence:
            self._enable.call(SetBool.Request(data=on))

    def step(self, connected: bool) -> None:
        """Send the next text, if it is due."""
        now = time.monotonic()
        if self._disabling and (answer := self._enable.answer()):
            self._disabling = not answer.success
        if self._disabling and now - self._enable.called_at > RETRY:
            self._call(False)
        if now - self._guidance_at > REPORT_TIMEOUT and now - self._started > SETTLING:
            self.texts.set_state('guidance is not running', failed=True)
        if connected and self._out.get_subscription_count() and (text := self.texts.next(now)):
            self.say(text)

    def say(self, text: Text) -> None:
        """Send a text at once."""
        self._out.publish(StatusText(severity=text.severity, text=text.text))

    @property
    def problems(self) -> list[str]:
        """Why the switch does not work, if it does not."""
        channel = self._node.settings.enable_channel
        if channel and not self.switch.linked(time.monotonic()):
            return [f"RC channel {channel} is missing: see the transmitter and 'enable_channel'"]
        if channel and self._enable.absence:
            return [f'the switch does nothing, as {self._enable.absence}']
        return []
