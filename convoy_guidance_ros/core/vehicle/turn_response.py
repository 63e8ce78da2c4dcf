"""How much of a commanded turn the vehicle makes, learned on the move."""

import math

import numpy as np

KNEE = 0.5  # of full command: the response is one straight line below this, and another above
LEAST_SHARE = 0.12  # a vehicle that turns less than this is not responding
MOST_SHARE = 2.0
WEAK = 0.75  # a share this low is no fault of trim
# A share this far below or above the expected one is taken to be it. Turbulence can pass for
# that much, and a turn that is too strong costs less than one that is too weak.
NEAR_BELOW, NEAR_ABOVE = 0.1, 0.3
HYSTERESIS = 0.03  # of a share: a smaller change is not passed on, so that the orbit holds still

# Standard deviations, as shares of full command.
SHARE_PRIOR, BEND_PRIOR, BIAS_PRIOR = 0.35, 0.15, 0.05  # before anything is seen
PROCESS_NOISE = np.array([0.015, 0.015, 0.001])  # in a second: of the two shares, and of the bias
NOISE = 0.08  # of one second's turn
LAG_NOISE = 1.0  # of a change of command: a lag that we are not told of spoils that second


class TurnResponse:
    """A Kalman filter of the shares of a gentle command and of a full one, and of a steady bias.

    Two shares fit both a skid-steer, which loses part of every turn, and an autopilot that cuts
    off the hardest. All turn rates here are shares of `max_turn_rate`.
    """

    def __init__(self) -> None:
        self.gentle = self.full = 1.0  # the shares in use
        self._estimate = np.array([1.0, 1.0, 0.0])
        both = SHARE_PRIOR * np.array([1, 1, 0])
        self._covariance = np.outer(both, both) + np.diag([0, BEND_PRIOR**2, BIAS_PRIOR**2])
        self._commanded, self._unsettled = 0.0, 1.0

    def skip(self) -> None:
        """Pass over a second that shows nothing of the vehicle's turning."""
        self._unsettled = 1.0

    def learn(self, commanded: float, measured: float) -> None:
        """Take the mean turn rates of about a second."""
        self._unsettled = abs(commanded - self._commanded) + 0.4 * self._unsettled
        self._commanded, beyond = commanded, max(0.0, (abs(commanded) - KNEE) / (1 - KNEE))
        below, sign = min(abs(commanded), KNEE) * (1 - beyond), math.copysign(1, commanded)
        # Steering evens out a skid that comes and goes, which would then pass for a bias.
        row = np.array([sign * below, sign * beyond, 1.0 if self.gentle > WEAK else 0.0])
        spread = self._covariance @ row
        gain = spread / (row @ spread + NOISE**2 + (LAG_NOISE * self._unsettled) ** 2)
        self._estimate += gain * (measured - row @ self._estimate)
        self._covariance -= gain[:, None] * spread
        if self._covariance[1, 1] < SHARE_PRIOR**2:
            self._covariance += np.diag(PROCESS_NOISE**2)

        gentle, full, _ = self._estimate.tolist()
        usual = self.full == self.gentle
        self.gentle = _adopted(self.gentle, gentle, self._covariance[0, 0], 1.0)
        in_use = self.gentle if usual else self.full
        self.full = _adopted(in_use, full, self._covariance[1, 1], self.gentle)

    def turn_for(self, command: float) -> float:
        """Return the turn that a command gives."""
        knee = self._knee
        return _bent(command, knee / self.gentle, knee, 1.0, self.full)

    def command_for(self, turn: float) -> float:
        """Return the command that gives a turn, which is no harder than `full`."""
        knee = self._knee
        return _bent(turn, knee, knee / self.gentle, self.full, 1.0)

    @property
    def _knee(self) -> float:
        """The turn at which the response bends. It keeps rising, so that it has an inverse."""
        return min(KNEE * self.gentle, 0.95 * self.full)


def _adopted(in_use: float, estimate: float, variance: float, expected: float) -> float:
    """Return the share to use. It takes two standard deviations to leave the expected one."""
    estimate = min(max(estimate, LEAST_SHARE), MOST_SHARE)
    proof = 2 * math.sqrt(variance) if in_use == expected else 0.0
    near = NEAR_ABOVE if estimate > expected else NEAR_BELOW
    if abs(estimate - expected) < max(near * expected, proof):
        return expected
    return estimate if abs(estimate - in_use) > HYSTERESIS * in_use else in_use


def _bent(x: float, knee_x: float, knee_y: float, end_x: float, end_y: float) -> float:
    """Return the odd function that runs straight from zero to the knee, and on to the end."""
    if abs(x) <= knee_x:
        return x * knee_y / knee_x
    return math.copysign(knee_y + (abs(x) - knee_x) * (end_y - knee_y) / (end_x - knee_x), x)
