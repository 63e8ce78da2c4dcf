"""MAVROS's state in, `vehicle_mode` out."""

import math
import time

from diagnostic_msgs.msg import DiagnosticStatus
from mavros_msgs.msg import State

from convoy_guidance_ros.core.vehicle.autopilot_mode import MODE_TIMEOUT, Mode
from convoy_guidance_ros.nodes import supervision
from convoy_guidance_ros.nodes.diagnostics import Status
from convoy_guidance_ros.nodes.mavros.streams import STREAMS, Streams
from convoy_guidance_ros.nodes.shell import Shell
from convoy_guidance_ros.parameters.autopilot import AutopilotSettings

PERIOD = 0.2  # s of real time: short enough that no queue fills at 50 Hz
# By name, because State.guided is also true in AUTO, LOITER and RTL.
OBEYING = ('GUIDED', 'OFFBOARD')


class AutopilotNode(Shell[AutopilotSettings]):
    """Tells guidance whether the autopilot obeys, and keeps its telemetry flowing."""

    def __init__(self) -> None:
        super().__init__('autopilot_node', AutopilotSettings)
        self._state, self._heard = State(), -math.inf
        self._mode = self.advertise(DiagnosticStatus, supervision.MODE_TOPIC)
        self._input = self.listen(State, self.below('mavros_namespace', 'state'), self._take)
        self._streams = Streams(self)
        self.every(PERIOD, self._step)

    def _take(self, state: State) -> None:
        self._state, self._heard = state, time.monotonic()

    @property
    def _connected(self) -> bool:
        return self._state.connected and time.monotonic() - self._heard < MODE_TIMEOUT

    @property
    def _present_mode(self) -> Mode:
        state = self._state
        words = state.mode if state.armed else f'{state.mode}, disarmed'
        return Mode(state.armed and state.mode in OBEYING, words)

    def _step(self) -> None:
        self.drain()
        self._streams.step(self._connected)
        if self._connected:  # Otherwise the mode is not known, and guidance judges by motion.
            self._mode.publish(supervision.mode_message(self._present_mode))

    def status(self) -> Status:
        if not self._connected:
            return Status('no autopilot', [self._input.why_silent()], failed=True)
        mode, streams = self._present_mode, self._streams
        problems = [
            f"{topic} is slower than asked: see the link, the autopilot's position estimate and "
            'any ground station that sets stream rates'
            for topic in streams.slow[:1]
        ]
        if self.settings.stream_rate and not streams.client.service_is_ready():
            problems.append(f'nothing serves {streams.client.srv_name}')
        values = {
            'mode': self._state.mode,
            'armed': self._state.armed,
            'obeying': mode.obeying,
            'odometry_rate': streams.rates[STREAMS[0]],
        }
        return Status(mode.words, problems, values)
