"""The agent's state and the wind, from its reported poses and the commands that it was given."""

import math
from typing import Any

from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.planar import Pose, clip, shorten, wrap
from convoy_guidance_ros.core.steering import AgentState, Command, heading_gain, swing

MAX_WIND = 1.5  # of top speed: enough to tell that orbiting is hopeless
GUST_RATE = 1.5  # 1/s: gusts change within seconds, however slowly the vehicle turns
MAX_TURN_BIAS = 0.5  # of the turn limit
FROZEN_AFTER = 1.2  # of `input_timeout`: a pose that repeats for longer is frozen, not slow
MOST_SKID = 3.0  # times as fast, the turn bias is followed on a vehicle that skids


class StateObserver:
    """Predicts by the commands and corrects by the poses. The reported twist is not needed.

    Motion that the commands do not explain is wind, and turning that they do not explain is bias.
    """

    def __init__(self, pose: Pose, time: float, wind: complex = 0j) -> None:
        self.state = AgentState(pose, pose, 0.0, 0.0, 0.0, wind)
        self.jump = 0j  # m by which the last pose jumped, if it did
        self._time = self._measured_at = self._moved_at = time
        self._lagged_turn = 0.0  # rad/s: the commands, after the vehicle's lag

    def predict(
        self, command: Command, now: float, settings: GuidanceSettings, arm: complex = 0j
    ) -> None:
        """Advance to `now`, with `command` in force since the last call, and this lever `arm`."""
        dt, self._time = now - self._time, now
        state, lag = self.state, settings.turn_lag
        if arm != state.arm and state.speed:  # What passed for wind may have been the arm's swing.
            new = abs(arm - state.arm) / max(abs(arm), abs(state.arm))
            state = state._replace(wind=state.wind * max(1 - new, 0.0))
        self._lagged_turn, mean_turn = lagged(self._lagged_turn, command.turn_rate, lag, dt)
        turn_rate = mean_turn + state.turn_bias
        state = state._replace(speed=command.speed, turn_rate=turn_rate).with_arm(arm)
        self.state = state._replace(
            pose=state.pose_after(dt), turn_rate=self._lagged_turn + state.turn_bias
        )

    def explain(self, turn_rate: float) -> None:
        """Note that the commands now account for this much more of the turn, rad/s."""
        if turn_rate:
            self._lagged_turn += turn_rate
            bias = self.state.turn_bias
            left = bias - turn_rate
            self.state = self.state._replace(turn_bias=min(max(left, min(bias, 0)), max(bias, 0)))

    def correct(
        self, measured: Pose, time: float, settings: GuidanceSettings, turn_share: float = 1.0
    ) -> None:
        """Take in a pose that was measured at `time`.

        What is exactly repeated while the vehicle should be moving is slow or frozen
        odometry. It is left out, so that the commands carry the state on.
        A vehicle with a low `turn_share` skids, by an amount that changes quickly.
        """
        state, self.jump = self.state, 0j
        stuck = state.speed > 0 and measured.position == state.measured.position
        if stuck and measured.heading == state.measured.heading:
            return
        dt, self._measured_at = time - self._measured_at, time
        if dt <= 0:
            return
        gain, unmoved = heading_gain(settings), max(dt, time - self._moved_at)
        expected = state.pose_after(time - self._time)
        twist = wrap(measured.heading - expected.heading)
        # The axle's, so that a turn which was not foreseen does not pass for wind.
        offset = measured.position - expected.position - swing(state.arm, expected.heading, twist)

        wind_gain = min(max(gain, GUST_RATE * settings.gain_scale), 3 * gain)
        position_share, wind_share = _shares(wind_gain, wind_gain, unmoved)
        skid = min(max(1 / turn_share, 1), MOST_SKID)
        heading_share, bias_share = _shares(3.5 * gain, skid * gain / 4, dt)
        # A jump that no wind could cause is the estimator on board resetting: follow it at once.
        # So too a pose that was frozen, for the vehicle may have been held meanwhile.
        if stuck:
            position_share, wind_share = 0.0, 0.0
        elif unmoved > FROZEN_AFTER * settings.input_timeout:
            position_share, wind_share = 1.0, 0.0
        elif abs(offset) > settings.top_speed * (unmoved + 0.75 / gain):
            position_share, wind_share, self.jump = 1.0, 0.0, offset
        resumed = dt > FROZEN_AFTER * settings.input_timeout
        if resumed or abs(twist) > settings.max_turn_rate * (2 * dt + 1 / gain):
            heading_share, bias_share = 1.0, 0.0
        self._moved_at = self._moved_at if stuck else time

        position, heading = state.pose
        position += swing(state.arm, heading, heading_share * twist)
        self.state = state._replace(
            measured=measured,
            pose=Pose(position + position_share * offset, heading + heading_share * twist),
            wind=shorten(state.wind + wind_share * offset, MAX_WIND * settings.top_speed),
            turn_bias=clip(
                state.turn_bias + bias_share * twist, MAX_TURN_BIAS * settings.max_turn_rate
            ),
        )


def lagged(value: float, goal: Any, lag: float, dt: float) -> tuple[Any, Any]:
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
