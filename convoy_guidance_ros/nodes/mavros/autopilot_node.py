"""MAVROS's reports in; `vehicle_mode`, texts for the pilot, modes and home out."""

import math
import posixpath
import time
from functools import partial

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from mavros_msgs.msg import ExtendedState, State, SysStatus, TimesyncStatus
from mavros_msgs.srv import VehicleInfoGet

from convoy_guidance_ros.core.timing import seconds
from convoy_guidance_ros.core.vehicle.autopilot_mode import MODE_TIMEOUT, Mode
from convoy_guidance_ros.nodes import supervision
from convoy_guidance_ros.nodes.diagnostics import Status, read_reports
from convoy_guidance_ros.nodes.mavros.control import Control
from convoy_guidance_ros.nodes.mavros.failsafe_mode import FailsafeMode
from convoy_guidance_ros.nodes.mavros.fence_relay import FenceRelay
from convoy_guidance_ros.nodes.mavros.firmware import Firmware
from convoy_guidance_ros.nodes.mavros.landing_mode import LandingMode
from convoy_guidance_ros.nodes.mavros.moving_home import MovingHome
from convoy_guidance_ros.nodes.mavros.pilot_link import PilotLink
from convoy_guidance_ros.nodes.mavros.round_trip import RoundTrip
from convoy_guidance_ros.nodes.mavros.service import Service
from convoy_guidance_ros.nodes.mavros.status_text import ERROR, Text, shorten
from convoy_guidance_ros.nodes.mavros.streams import BATTERY, ODOMETRY, STREAMS, SWITCH, Streams
from convoy_guidance_ros.nodes.shell import Shell
from convoy_guidance_ros.parameters.autopilot import AutopilotSettings

PERIOD = 0.1  # s of real time: short enough that no queue fills at 50 Hz
RC_RECEIVER, GEOFENCE = 1 << 16, 1 << 20  # MAV_SYS_STATUS_SENSOR
CRITICAL = 5  # MAV_STATE
LINGER = 3.0  # s: enough for guidance's last stops, their timeout and a heartbeat
DELIVERY = 0.3  # s that a last request is given to leave, before the process ends


class AutopilotNode(Shell[AutopilotSettings]):
    """Tells guidance whether the autopilot responds to it, and the pilot what guidance does."""

    def __init__(self) -> None:
        super().__init__('autopilot_node', AutopilotSettings)
        settings, below = self.settings, partial(self.below, 'mavros_namespace')
        self._control = Control(bool(settings.stream_rate), settings.max_bank is not None)
        self._heartbeat_at = -math.inf
        self._critical = False  # whether the autopilot is in a failsafe
        self._round_trip = RoundTrip()
        self._beat = False  # whether a heartbeat has come since the last step
        self._mode = self.advertise(DiagnosticStatus, supervision.MODE_TOPIC)
        self._state = self.listen(State, below('state'), self._take_state, eager=True)
        self.listen(ExtendedState, below('extended_state'), self._take_landed_state)
        self.listen(SysStatus, below('sys_status'), self._take_health)
        self.listen(TimesyncStatus, below('timesync_status'), self._take_round_trip)
        self.listen(DiagnosticArray, '/diagnostics', self._take_diagnostics, senders=50)
        self._info = Service.of_mavros(self, VehicleInfoGet, 'vehicle_info_get')
        more = [SWITCH] * bool(settings.enable_channel) + [BATTERY] * bool(settings.endurance)
        self._streams = Streams(self, (*STREAMS, *more))
        self._pilot = PilotLink(self)
        self._failsafe = FailsafeMode(self, self._control) if settings.failsafe_mode else None
        landing = LandingMode(self, self._control) if settings.landing_mode else None
        self._requests = [each for each in (self._failsafe, landing) if each]
        self._home = MovingHome(self, self._control) if settings.move_home else None
        self._fence = FenceRelay(self) if settings.use_autopilot_fence else None
        ellipse = self.resolve_topic_name(self.below('encirclement_namespace', 'ellipse'))
        self._ground = posixpath.dirname(ellipse)  # encirclement's namespace
        self.arbitrate(self._mode.topic_name)
        self.every(PERIOD, self._step)

    @property
    def _connected(self) -> bool:
        return time.monotonic() - self._heartbeat_at < MODE_TIMEOUT

    @property
    def _present_mode(self) -> Mode:
        return self._control.mode._replace(delay=self._round_trip.delay(time.monotonic()))

    def _take_state(self, state: State) -> None:
        self._heartbeat_at = time.monotonic() if state.connected else -math.inf
        if not state.connected:
            self._control.firmware = None  # It may come back with another.
            self._round_trip = RoundTrip()
            return
        self._control.set_mode(state.mode, state.armed, seconds(state.header.stamp))
        self._identify()
        self._beat, self._critical = True, state.system_status == CRITICAL
        self._tell_guidance()

    def _identify(self) -> None:
        """Ask which autopilot it is, at each heartbeat until its version is known too."""
        if answer := self._info.answer():
            for each in answer.vehicles:
                self._control.firmware = Firmware.of(each)
        firmware = self._control.firmware
        if not (firmware and firmware.version) and not self._info.absence:
            self._info.call(VehicleInfoGet.Request())

    def _take_landed_state(self, state: ExtendedState) -> None:
        stamp = seconds(state.header.stamp)
        self._control.set_landed_state(state.landed_state, state.vtol_state, stamp)

    def _take_health(self, status: SysStatus) -> None:
        breached = status.sensors_enabled & ~status.sensors_health & GEOFENCE
        self._control.set_fence(bool(breached), seconds(status.header.stamp))
        linked = bool(status.sensors_present & status.sensors_health & RC_RECEIVER)
        if (firmware := self._control.firmware) and firmware.kind == 'rover' and not firmware.px4:
            # ArduRover says nothing of its receiver, so its own test of a lost link is made here.
            linked = self._pilot.sticks_valid and not self._critical
        self._pilot.switch.set_health(linked, time.monotonic())

    def _take_round_trip(self, status: TimesyncStatus) -> None:
        self._round_trip.add(status.round_trip_time_ms / 1e3, time.monotonic())

    def _take_diagnostics(self, message: DiagnosticArray) -> None:
        for report in read_reports(message):
            home = self._ground if report.role == 'encirclement' else self.get_namespace()
            if report.namespace == home:
                self._pilot.take_report(report)
                for request in self._requests if report.role == 'guidance' else ():
                    request.take_report(report)

    def _tell_guidance(self) -> None:
        mode = self._present_mode
        if self._failsafe:
            self._failsafe.watchdog.set_obeying(mode.obeying)
        if self.is_active and self._connected:
            self._mode.publish(supervision.mode_message(mode))

    def _answer_heartbeat(self) -> None:
        beat, self._beat = self._beat, False
        # A late heartbeat may be from before the pilot chose another mode.
        if not (beat and self._present_mode.delay <= self.settings.max_latency):
            return
        for request in self._requests:
            if request.after_heartbeat():
                words = f'{request.cause}: asking for {request.wanted}'
                self.get_logger().warning(words)
                self._pilot.say(Text(ERROR, shorten(words)))
        if self._home:
            self._home.after_heartbeat()

    def _step(self) -> None:
        self.drain()
        self._tell_guidance()
        if self.is_active:
            self._answer_heartbeat()
            self._streams.step(self._connected)
            self._pilot.step(self._connected)
            if self._fence:
                self._fence.step(self._connected)

    def close(self) -> None:
        """If guidance is ending too, stay until its commands have stopped and are answered for."""
        deadline = time.monotonic() + LINGER
        watchdog = self._failsafe.watchdog if self._failsafe else None
        while self.is_active and watchdog and watchdog.running and time.monotonic() < deadline:
            time.sleep(PERIOD)
            self.drain()
            self._tell_guidance()
            self._answer_heartbeat()
        if self.is_active and self._connected:
            self._pilot.say(Text(ERROR, shorten('shut down')))
            time.sleep(DELIVERY)
        super().close()

    def status(self) -> Status:
        if not self._connected:
            return Status('no autopilot', [self._state.why_silent()], failed=True)
        mode, streams, firmware = self._present_mode, self._streams, self._control.firmware
        problems = [
            f"{topic} is slower than asked: see the link, the autopilot's position estimate and "
            'any ground station that sets stream rates'
            for topic in streams.slow[:1]
        ]
        if self.settings.stream_rate and streams.service.absence:
            problems.append(streams.service.absence)
        if mode.delay > self.settings.max_latency:
            problems.append(f'MAVROS is {mode.delay:.1f} s behind: see CPU load, and its link')
        if firmware and firmware.reverses_turns(self._control.on_the_wing):
            problems.append('PX4 must be 1.18 or later, or a fixed wing turns the wrong way')
        for part in (self._pilot, *self._requests, self._fence, self._home):
            problems += part.problems if part else []
        values = {
            'mode': self._control.mode_name,
            'armed': mode.armed,
            'obeying': mode.obeying,
            'odometry_rate': streams.requests.rates[ODOMETRY.message_id],
            'round_trip': mode.delay,
            'firmware': firmware or '',
        }
        return Status(mode.words, problems, values)
