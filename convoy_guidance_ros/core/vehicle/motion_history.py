"""The last seconds of commanded and measured motion, and a least-squares fit between them."""

import math
from collections import deque
from typing import NamedTuple

import numpy as np

from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.planar import Pose, unit, wrap
from convoy_guidance_ros.core.steering import Command
from convoy_guidance_ros.core.vehicle.state_observer import lagged

SPACING = 0.15  # s, at least, between the samples that are kept
MOST_SAMPLES = 400


class Match(NamedTuple):
    """The motion, by least squares: `gain` times the commanded one, plus a steady `rate`."""

    gain: complex
    rate: complex
    excitation: float  # RMS of the commanded motion, less its own steady part: zero shows nothing
    explained: float  # share of the unsteady motion that `gain` accounts for


class Window(NamedTuple):
    """Samples, oldest first. Each array is (n,), and counts from an arbitrary start."""

    times: np.ndarray  # s
    positions: np.ndarray  # complex, m, as reported
    driven: np.ndarray  # complex, m: the commanded speed, along the reported heading
    headings: np.ndarray  # rad, as reported, unwrapped
    turned: np.ndarray  # rad commanded
    effort: np.ndarray  # rad commanded, either way

    def rate(self, values: np.ndarray) -> float:
        """Return the mean rate of change of real values, from end to end."""
        return float((values[-1] - values[0]) / (self.times[-1] - self.times[0]))

    def slope(self, values: np.ndarray) -> complex:
        """Return the least-squares rate of change, which noise disturbs less."""
        times = self.times - self.times.mean()
        return complex(times @ (values - values[0]) / (times @ times))

    def match(self, measured: np.ndarray, commanded: np.ndarray) -> Match:
        """Tell a response to the commands from a steady drift or turn."""
        times = self.times - self.times.mean()
        measured_rate, commanded_rate = self.slope(measured), self.slope(commanded)
        measured = measured - measured.mean() - measured_rate * times
        commanded = commanded - commanded.mean() - commanded_rate * times
        measured_power, commanded_power = (
            np.vdot(each, each).real + 1e-30 for each in (measured, commanded)
        )
        gain = complex(np.vdot(commanded, measured) / commanded_power)
        explained = abs(gain) ** 2 * commanded_power / measured_power
        excitation = math.sqrt(commanded_power / len(times))
        return Match(gain, measured_rate - gain * commanded_rate, excitation, explained)


class MotionHistory:
    """Call `drive` at every step, then `update` with the newest pose."""

    def __init__(self) -> None:
        self._samples: deque[tuple[complex, ...]] = deque(maxlen=MOST_SAMPLES)
        self._pose: Pose | None = None
        self._time = -math.inf
        self._speed = self._turn_rate = 0.0  # the commands, after the vehicle's lag
        self._position = self._driven = 0j
        self._heading = self._turned = self._effort = 0.0

    def drive(
        self, command: Command, heading: float, dt: float, settings: GuidanceSettings
    ) -> None:
        """Add a command that was in force for `dt`."""
        lag = settings.turn_lag
        self._speed, speed = lagged(self._speed, command.speed, max(lag, settings.speed_lag), dt)
        self._turn_rate, turn_rate = lagged(self._turn_rate, command.turn_rate, lag, dt)
        self._driven += speed * dt * unit(heading)
        self._turned += turn_rate * dt
        self._effort += abs(command.turn_rate) * dt

    def update(self, pose: Pose, time: float, settings: GuidanceSettings) -> None:
        """Add a pose. A jump in it is the estimator on board resetting, and is left out."""
        dt = time - self._time
        if dt < min(SPACING, 1 / settings.max_turn_rate):
            return
        if self._pose:
            moved = pose.position - self._pose.position
            turned = wrap(pose.heading - self._pose.heading)
            self._position += moved if abs(moved) < settings.top_speed * (3 * dt + 1) else 0
            self._heading += turned if abs(turned) < settings.max_turn_rate * 3 * dt + 0.5 else 0
        self._pose, self._time = pose, time
        self._samples.append(
            (time, self._position, self._driven, self._heading, self._turned, self._effort)
        )

    def last(self, seconds: float) -> Window | None:
        """Return the fewest newest samples that span `seconds`, if there are enough."""
        rows = []
        for sample in reversed(self._samples):
            rows.append(sample)
            if self._time - sample[0].real >= seconds - 1e-6:
                times, positions, driven, *angles = np.array(rows[::-1]).T
                return Window(times.real, positions, driven, *(each.real for each in angles))
        return None
