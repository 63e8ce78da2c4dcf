"""The agent's state and the wind, from its reported poses and the commands that it was given."""

import math

from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.planar import Pose, clip, shorten, wrap
from convoy_guidance_ros.core.steering import AgentState, Command, heading_gain

MAX_WIND = 1.5  # of top speed: enough to tell that orbiting is hopeless
GUST_RATE = 1.5  # 1/s: gusts change within seconds, however slowly the vehicle turns
MAX_TURN_BIAS = 0.5  # of the turn limit


class Observer:
    """Predicts by the commands and corrects by the poses. The reported twist is not needed.

    Motion that the commands do not explain is wind, and turning that they do not explain is bias.
    """

    def __init__(self, pose: Pose, time: float, wind: complex = 0j) -> None:
        self.state = AgentState(pose, pose, 0.0, 0.0, 0.0, wind)
        self._time = self._measured_at = time
        self._lagged_turn = 0.0  # rad/s: the commands, after the vehicle's lag

    def predict(self, command: Command, now: float, settings: GuidanceSettings) -> None:
        """Advance to `now`, with `command` in force since the last call."""
        dt, self._time = now - self._time, now
        state, lag = self.state, settings.turn_lag
        self._lagged_turn, mean_turn = lagged(self._lagged_turn, command.turn_rate, lag, dt)
        state = state._replace(speed=command.speed, turn_rate=mean_turn + state.turn_bias)
        self.state = state._replace(
            pose=state.pose_after(dt), turn_rate=self._lagged_turn + state.turn_bias
        )

    def correct(self, measured: Pose, time: float, settings: GuidanceSettings) -> None:
        """Take in a pose that was measured at `time`."""
        dt, self._measured_at = time - self._measured_at, time
        if dt <= 0:
            return
        state, gain = self.state, heading_gain(settings)
        expected = state.pose_after(time - self._time)
        offset = measured.position - expected.position
        twist = wrap(measured.heading - expected.heading)

        wind_gain = min(max(gain, GUST_RATE * settings.gain_scale), 3 * gain)
        position_share, wind_share = _shares(wind_gain, wind_gain, dt)
        heading_share, bias_share = _shares(4 * gain, gain / 4, dt)
        # A leap that no wind could cause is the estimator on board resetting: follow it at once.
        if abs(offset) > settings.top_speed * (dt + 0.75 / gain):
            position_share, wind_share = 1.0, 0.0
        if abs(twist) > settings.max_turn_rate * (2 * dt + 1 / gain):
            heading_share, bias_share = 1.0, 0.0

        position, heading = state.pose
        self.state = state._replace(
            measured=measured,
            pose=Pose(position + position_share * offset, heading + heading_share * twist),
            wind=shorten(state.wind + wind_share * offset, MAX_WIND * settings.top_speed),
            turn_bias=clip(
                state.turn_bias + bias_share * twist, MAX_TURN_BIAS * settings.max_turn_rate
            ),
        )


def lagged(value: float, goal: float, lag: float, dt: float) -> tuple[float, float]:
    """Return the end value and the mean of a first-order lag that chases `goal` for `dt`."""
    if lag == 0:
        return goal, goal
    if dt == 0:
        return value, value
    closed = -math.expm1(-dt / lag)
    return value + (goal - value) * closed, goal - (goal - value) * closed * lag / dt


def _shares(fast: float, slow: float, dt: float) -> tuple[float, float]:
    """Return the gains on a value and on its rate whose errors decay at these two rates, 1/s."""
    first, second = math.exp(-fast * dt), math.exp(-slow * dt)
    return 1 - first * second, (1 - first) * (1 - second) / dt
