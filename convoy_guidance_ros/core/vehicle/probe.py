"""Probes an unresponsive vehicle with small commands, to detect that it responds again."""

from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.steering import STOP, Command
from convoy_guidance_ros.core.vehicle.motion_history import MotionHistory, Window
from convoy_guidance_ros.core.vehicle.turn_response import LEAST_SHARE, MOST_SHARE

CREEP = 0.4  # of cruise speed
GENTLE, FIRM = 0.25, 0.75  # of the turn limit
SPAN = 1.3  # phases that are judged together, so that they hold a change of command
SAME_COURSE = 0.45  # velocity error over speed; less than what the monitor calls a fault


def phase_time(settings: GuidanceSettings) -> float:
    """Return how long each command of a probe is held, s."""
    return min(max(2.5, 1 / settings.max_turn_rate), 10.0) + 2 * settings.turn_lag


def wind_shown(window: Window, settings: GuidanceSettings) -> complex | None:
    """Return the wind, if the velocity changed as the commands did. A bad yaw turns with them."""
    course = window.match(window.positions, window.driven)
    shown = course.excitation >= 0.018 * settings.speed * phase_time(settings)
    return course.rate if shown and abs(course.gain - 1) < SAME_COURSE else None


class Probe:
    """Two commands in turn. A pilot or another mode may match one of them, but not the change.

    An aircraft circles, gently and then firmly. Any other vehicle rests, then creeps round a small
    circle. If creeping moves it, but not as commanded, it creeps ever more seldom.
    """

    def __init__(self, side: int, frozen: bool) -> None:
        """`side` is +1 to turn left. A `frozen` pose may hide that the vehicle moves."""
        self.side, self.wind = side, 0j
        self._frozen = frozen
        self._time, self._cycle = 0.0, 0
        self._creeps_at, self._backoff = 0, 1  # in cycles
        self._turns = False  # whether the last cycle moved the heading, either way

    def command(self, dt: float, history: MotionHistory, settings: GuidanceSettings) -> Command:
        """Return the command, `dt` seconds after the last."""
        self._time += dt
        phase, turn_rate = phase_time(settings), self.side * settings.max_turn_rate
        if self._time >= 2 * phase:
            self._end_cycle(history.last(SPAN * phase), settings)
        if not settings.can_stop:
            return Command(settings.speed, (GENTLE if self._time >= phase else FIRM) * turn_rate)
        creeps = self._cycle >= self._creeps_at
        if self._time < phase or (self._turns and not creeps):
            return STOP
        return Command(CREEP * settings.speed if creeps else 0.0, FIRM * turn_rate)

    def _end_cycle(self, window: Window | None, settings: GuidanceSettings) -> None:
        crept = self._cycle >= self._creeps_at
        self._time, self._cycle = 0.0, self._cycle + 1
        if window is None or (self._turns and not crept):
            return
        self._turns = abs(window.match(window.headings, window.turned).gain) >= LEAST_SHARE
        if not crept:
            self._creeps_at = self._cycle if self._turns else self._creeps_at
            return
        course = window.match(window.positions, window.driven)
        if self._frozen or (abs(course.gain) > 0.4 and course.explained > 0.5):
            self._backoff *= 2
            self._creeps_at = self._cycle + self._backoff - 1

    def passed(self, history: MotionHistory, settings: GuidanceSettings) -> bool:
        """Tell whether both the heading and the position have just followed a change."""
        phase = phase_time(settings)
        if (window := history.last(SPAN * phase)) is None:
            return False
        turn, limit = window.match(window.headings, window.turned), settings.max_turn_rate
        if not (
            turn.excitation >= 0.03 * limit * phase
            and LEAST_SHARE <= turn.gain.real <= MOST_SHARE
            and turn.explained > 0.6
            and abs(turn.rate) <= 0.35 * turn.gain.real * limit
        ):
            return False
        if (wind := wind_shown(window, settings)) is None:
            return False
        self.wind = wind
        return True
