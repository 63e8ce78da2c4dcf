"""The lead, clearances and turn reserve of the fit, from recent motion and tracking error."""

import math

import numpy as np

from convoy_guidance_ros.core.discs import DISC_MARGIN
from convoy_guidance_ros.core.fits.escape_room import escape_room
from convoy_guidance_ros.core.fits.lap import Lap, gusts_round
from convoy_guidance_ros.core.orbit import speed_plan
from convoy_guidance_ros.core.parameters import EncirclementSettings
from convoy_guidance_ros.core.parameters.encirclement_settings import MAX_TRACKS
from convoy_guidance_ros.core.rim import Harmonics
from convoy_guidance_ros.core.targets import Targets

MOST_TURN, LEAST_TURN = 0.96, 0.75  # of the turn limit goes to the bends; the rest corrects errors
UNTRIED_TURN = 0.9  # of the turn limit, until guidance says how well the agent flies
CORRECTION = 4.0  # of the turn limit is kept back for each turn radius of RMS error
SWERVE = 0.5  # of the turn that the targets' recent peak acceleration would take is kept back
ERRORS = 3.0  # times the agent's RMS error is kept in hand
ANTICIPATION = 0.5  # of the filter's error under a steady acceleration is led away

# These are times, in units of 1 / bandwidth.
LEAD = 2.0  # how far the goal is ahead, which is how far the orbit's filter lags
EASE = 0.5  # the lag with which the goal gives way to a target
MEMORY = 20.0  # a manoeuvre is forgotten over this
AVERAGING = 3.0  # the agent's wind and error are averaged over this


def bandwidth(settings: EncirclementSettings) -> float:
    """Return the natural frequency of the orbit's filter, rad/s: as agile as the agent."""
    return min(settings.max_turn_rate, settings.rate / 4)


class Margins:
    """Filters the targets' accelerations, and the agent's wind and error. Call `update` first."""

    def __init__(self) -> None:
        self._known = np.zeros(MAX_TRACKS, bool)  # by id, as are the next two
        self._velocities = np.zeros(MAX_TRACKS, complex)  # m/s, lagged by 1 / bandwidth
        self._gains = np.zeros(MAX_TRACKS, complex)  # m/s gained on that, lagged again
        self._miss = 0.0  # m: the most that a target has lately gained on the orbit's filter
        self._wind, self._error = 0j, 0.0

    def update(self, targets: Targets, dt: float, settings: EncirclementSettings) -> None:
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
            share = -math.expm1(-frequency * dt / AVERAGING)
            self._wind += share * (ability.wind - self._wind)
            self._error += share * (ability.error - self._error)

    def ahead(self, targets: Targets, settings: EncirclementSettings) -> np.ndarray:
        """Return (n,): where the goal must hold the targets, for the orbit to hold them in time.

        The goal relative with the convoy, and lags all other motion of these points by EASE.
        """
        velocities = targets.velocities
        gain = velocities - self._velocities[targets.ids]  # acceleration over the bandwidth
        besides = velocities - velocities.mean() + LEAD * gain
        lead = LEAD * velocities + EASE * besides + ANTICIPATION * gain
        return targets.positions + lead / bandwidth(settings)

    def clearances(
        self, targets: Targets, settings: EncirclementSettings
    ) -> tuple[np.ndarray, np.ndarray]:
        """Return (n,) m that each target must be inside the path, and the (n,) tail behind it.

        The end of the tail must be as far inside. The agent then always has an escape.
        """
        abeam, astern = escape_room(targets, settings)
        tails = (abeam - astern) * np.exp(1j * np.angle(targets.velocities))
        return (1 + DISC_MARGIN) * settings.standoff + targets.margins + abeam, tails

    @property
    def slack(self) -> float:
        """The metres that the fit aims for beyond the clearances, for errors that were seen."""
        return (1 - ANTICIPATION) * self._miss + ERRORS * self._error

    def lap(self, targets: Targets, rates: Harmonics, settings: EncirclementSettings) -> Lap:
        """Return the lap to plan for: at the convoy's present and predicted velocities.

        `rates` are the orbit's. A gust is what the wind is short of `max_wind`.
        """
        velocity = complex(targets.velocities.mean())
        soon = velocity + LEAD * complex(self._gains[targets.ids].mean())
        relative = np.array([velocity, soon]) - self._wind
        slowest, terms, sense, share, agents = settings.speed, 0, 0, UNTRIED_TURN, 1
        if ability := targets.ability:
            sense, agents = ability.sense, ability.agents
            slowest = min(ability.slowest_speed or slowest, settings.top_speed)
            if ability.slowest_speed and slowest < settings.top_speed:
                terms = len(speed_plan.ORDERS) if agents == 1 else 1
            unsteadiness = CORRECTION * self._error + SWERVE * self._miss
            share = max(MOST_TURN - unsteadiness / settings.turn_radius, LEAST_TURN)
        gusts = gusts_round(relative, settings.max_wind - abs(self._wind))
        turn_rate, changing = share * settings.max_turn_rate, (rates[1], rates[2])
        return Lap(relative, gusts, slowest, terms, sense, turn_rate, agents, changing, settings)
