"""What the fit must allow for, from how the convoy and the agent have behaved of late."""

import math

import numpy as np

from convoy_guidance_ros.core.fitting.lap import Lap
from convoy_guidance_ros.core.parameters import MAX_TARGETS, EncirclementSettings
from convoy_guidance_ros.core.targets import Targets

START = 0.5  # of `max_target_speed`: what a slower target may yet leap to
ERRORS = 3.0  # times the agent's RMS error
MEMORY = 15.0  # over the bandwidth: how long a manoeuvre is remembered
FORESIGHT = 2.0  # over the bandwidth: how far ahead the bends are sized
WIND_TIME = 3.0
MISSES = 1.0


def bandwidth(settings: EncirclementSettings) -> float:
    """Return the natural frequency of the orbit's filter, rad/s: as agile as the agent."""
    return min(settings.max_turn_rate, settings.rate / 4)


class Outlook:
    """Watches the targets accelerate, and the agent's wind and error."""

    def __init__(self) -> None:
        self._known = np.zeros(MAX_TARGETS, bool)  # by id, as are the next two
        self._velocities = np.zeros(MAX_TARGETS, complex)  # m/s, lagged once
        self._gains = np.zeros(MAX_TARGETS, complex)  # m/s gained on that, lagged again
        self._miss = 0.0  # m: the most that a target has lately gained on the orbit's filter
        self._wind, self._error = 0j, 0.0

    def watch(self, targets: Targets, dt: float, settings: EncirclementSettings) -> None:
        """Take in the targets, `dt` seconds after the last call."""
        ids, frequency = targets.ids, bandwidth(settings)
        new = ~self._known[ids]
        self._known[:] = False
        self._known[ids] = True
        self._velocities[ids[new]], self._gains[ids[new]] = targets.velocities[new], 0

        # Two lags make the error with which the orbit's filter would follow each target.
        share = -math.expm1(-frequency * dt)
        self._velocities[ids] += share * (targets.velocities - self._velocities[ids])
        self._gains[ids] += share * (targets.velocities - self._velocities[ids] - self._gains[ids])
        miss = float(np.abs(self._gains[ids]).max()) / frequency
        self._miss = max(miss, self._miss * math.exp(-frequency * dt / MEMORY))

        if ability := targets.ability:
            share = -math.expm1(-frequency * dt / WIND_TIME)
            self._wind += share * (ability.wind - self._wind)
            self._error += share * (ability.error - self._error)

    def clearances(self, targets: Targets, settings: EncirclementSettings) -> np.ndarray:
        """Return (n,) m: how far inside the rim each target is to be."""
        # A sudden change of velocity gains 1 / e of itself, over the bandwidth, on the filter.
        speeds = np.maximum(np.abs(targets.velocities), settings.max_target_speed - np.abs(targets.velocities))
        cushion = speeds / (math.e * bandwidth(settings))
        return settings.standoff + targets.margins + cushion

    @property
    def slack(self) -> float:
        return MISSES * self._miss + ERRORS * self._error

    def lap(self, reach: float, targets: Targets, settings: EncirclementSettings) -> Lap:
        """Return the lap to plan for: at the convoy's velocity, with room for where that tends."""
        velocity = complex(targets.velocities.mean())
        soon = velocity + FORESIGHT * complex(self._gains[targets.ids].mean())
        ability = targets.ability
        slowest = min(ability and ability.slowest_speed or math.inf, settings.speed)
        sense = ability.sense if ability else 0
        return Lap.planned(reach, [velocity, soon], self._wind, slowest, sense, settings)
