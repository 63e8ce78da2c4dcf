"""Compares the commands with the motion, and names the likely cause when they disagree."""

import cmath
import math

from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.planar import Pose, unit
from convoy_guidance_ros.core.steering import Command
from convoy_guidance_ros.core.vehicle.lever_arm import LeverArm
from convoy_guidance_ros.core.vehicle.motion_history import MotionHistory, Window
from convoy_guidance_ros.core.vehicle.probe import SPAN, Probe, phase_time, wind_shown
from convoy_guidance_ros.core.vehicle.turn_response import LEAST_SHARE, TurnResponse

TICK = 1.0  # s between comparisons
WINDOW = 2.0  # s that each one covers
FIRM_EFFORT = 0.3  # of the turn limit: gentler commands prove nothing
CANCELLED = 0.1  # of the effort: commands that add up to less do not show that it follows
NEW_WIND, NEW_WIND_ALOFT = 0.6, 0.9  # of the speed: more than a gust, without and with `min_speed`
WIND_MEMORY = 30.0  # s

# Each follows "the vehicle".
FROZEN = 'reports one position: its odometry is frozen, or it takes no commands'
STILL = 'does not move: it is stuck, disarmed, or in a mode that takes no commands'
NO_TURN = 'ignores turn commands: its autopilot may be in another mode, or its yaw frozen'
OPPOSITE = (
    'turns the wrong way: its yaw may be clockwise from north, its steering reversed, '
    'or its autopilot in another mode'
)
SIDEWAYS = 'does not go where it points: its yaw may be offset, or clockwise from north'
OTHER_SPEED = 'does not keep the commanded speed: someone else may be driving it'
LEAVES = 'keeps leaving the orbit: its yaw or its steering may be reversed'


class ResponseMonitor:
    """Give it every command and pose. Once `cause` is set, send those of `probe_command`."""

    def __init__(self) -> None:
        self.response, self.lever_arm = TurnResponse(), LeverArm()
        self.wind = 0j  # m/s: the drift that has been seen not to be a fault
        self.reset()

    def reset(self) -> None:
        """Give the vehicle a fresh start."""
        self.cause = ''
        self.probe: Probe | None = None
        self._responded = False  # whether it has ever moved as commanded
        self.pause()

    def pause(self) -> None:
        """Note that the vehicle is not being driven."""
        self.lever_arm.pause()
        self._forget_motion()

    def _forget_motion(self) -> None:
        self.history, self._since = MotionHistory(), 0.0
        self._turn_fault_time = self._course_fault_time = 0.0  # s
        self._turn_fault = self._course_fault = ''

    def update(
        self, command: Command, pose: Pose, time: float, dt: float, settings: GuidanceSettings
    ) -> None:
        """Take the command of the last `dt` seconds, and the newest pose with its time."""
        before = self.lever_arm.in_use(settings)
        self.lever_arm.update(command.speed, pose, time, dt, settings)
        if (arm := self.lever_arm.in_use(settings)) != before:
            self._forget_motion()  # It was that of another point.
        pose = pose._replace(position=pose.position - arm * unit(pose.heading))
        self.history.drive(command, pose.heading, dt, settings)
        self.history.update(pose, time, settings)
        self._since += dt
        if self._since < (TICK / 2 if self.probe else TICK) - 1e-6:
            return
        elapsed, self._since = self._since, 0.0
        if self.probe is None:
            self._compare(elapsed, settings)
        elif settings.keep_trying and self.probe.passed(self.history, settings):
            self.wind = self.probe.wind
            self.reset()

    def check_outcome(self, near: bool, running_away: bool, settings: GuidanceSettings) -> None:
        """Declare a fault early if it is off course `near` the standoff, or `running_away`."""
        if self.probe:
            return
        astray = self._course_fault == SIDEWAYS and self._course_fault_time > TICK / 2
        if near and astray and settings.can_stop:
            self._declare_fault(settings)
        elif running_away:
            self._declare_fault(settings, LEAVES)

    def probe_command(self, dt: float, settings: GuidanceSettings) -> Command:
        """Return the next command of the probe."""
        assert self.probe is not None
        return self.probe.command(dt, self.history, settings)

    def _declare_fault(self, settings: GuidanceSettings, cause: str = '') -> None:
        """Stop trusting the vehicle, and what was learned of it while it misbehaved."""
        faults = (self._course_fault, self._turn_fault)
        self.cause = cause or next(
            each
            for each in (FROZEN, OPPOSITE, STILL, SIDEWAYS, NO_TURN, OTHER_SPEED)
            if each in faults
        )
        self.probe = Probe(-settings.sense, self._responded and self.cause == FROZEN)
        self.response = TurnResponse()

    def _compare(self, elapsed: float, settings: GuidanceSettings) -> None:
        if (window := self.history.last(WINDOW)) is None:
            return
        course_fault, turn_fault = self._course(window, settings), _turn(window, settings)
        if course_fault is not None:
            self._course_fault_time = _fault_time(self._course_fault_time, course_fault, elapsed)
            self._course_fault = course_fault
        if turn_fault is not None:
            self._turn_fault_time = _fault_time(self._turn_fault_time, turn_fault, elapsed)
            # Reversed steering ends by dithering, which would pass for no turn at all.
            dithers = (self._turn_fault, turn_fault) == (OPPOSITE, NO_TURN)
            self._turn_fault = OPPOSITE if dithers else turn_fault
        self._responded |= course_fault == ''

        if course_fault == '' and not turn_fault and (last := self.history.last(TICK)):
            limit = settings.max_turn_rate
            self.response.learn(last.rate(last.turned) / limit, last.rate(last.headings) / limit)
        else:
            self.response.skip()
        timeout = settings.answer_timeout + 2 * settings.turn_lag
        if max(self._course_fault_time, self._turn_fault_time) >= timeout - 1e-6:
            self._declare_fault(settings)

    def _course(self, window: Window, settings: GuidanceSettings) -> str | None:
        """Return what is wrong with the velocity: '' for nothing, or None if it cannot be told."""
        commanded, measured = window.slope(window.driven), window.slope(window.positions)
        if abs(commanded) < 0.25 * settings.speed:
            return None
        if window.positions[0] == window.positions[-1]:
            return FROZEN
        drift = measured - commanded
        gust = NEW_WIND if settings.can_stop else NEW_WIND_ALOFT
        if abs(drift - self.wind) < gust * max(abs(commanded), settings.speed / 2):
            self.wind += (drift - self.wind) * TICK / WIND_MEMORY
            return ''
        longer = self.history.last(SPAN * phase_time(settings)) or window
        wind = wind_shown(longer, settings)
        if wind is not None and abs(drift - wind) < abs(commanded) / 3:
            self.wind = wind
            return ''
        if abs(measured) < 0.3 * abs(commanded):
            return STILL
        course_error = cmath.phase((measured - self.wind) / commanded)
        return SIDEWAYS if abs(course_error) > 0.4 else OTHER_SPEED


def _turn(window: Window, settings: GuidanceSettings) -> str | None:
    """Return what is wrong with the turn: '' for nothing, or None if it cannot be told."""
    if (effort := window.rate(window.effort)) < FIRM_EFFORT * settings.max_turn_rate:
        return None
    commanded = window.rate(window.turned)
    measured = window.rate(window.headings) * math.copysign(1, commanded)
    if measured >= 0.8 * LEAST_SHARE * abs(commanded):
        return '' if abs(commanded) > CANCELLED * effort else None
    return OPPOSITE if measured < -0.3 * abs(commanded) else NO_TURN


def _fault_time(seconds: float, fault: str, elapsed: float) -> float:
    """Accumulate fault time. Agreement counts double, as lag disagrees after every reversal."""
    return seconds + elapsed if fault else max(0.0, seconds - 2 * elapsed)
