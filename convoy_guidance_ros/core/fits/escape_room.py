"""How far beyond the standoff an orbit must pass for the safety filter to leave it alone."""

import math

import numpy as np

from convoy_guidance_ros.core.parameters import EncirclementSettings
from convoy_guidance_ros.core.safety.backups import hold_time
from convoy_guidance_ros.core.safety.reachable_sets import reach
from convoy_guidance_ros.core.targets import Targets

SAMPLES = 12  # of the escape


def escape_room(targets: Targets, settings: EncirclementSettings) -> np.ndarray:
    """Return (2, n) m that each target can gain on an agent at the standoff: abeam, and astern.

    The agent is turning towards it, and goes on for its lag and hold time before it turns away.
    It passes at cruise speed, or overtakes at top speed. A target that it is astern of turns back.
    """
    limit, delay = settings.max_turn_rate, settings.turn_lag + hold_time(settings)
    step = (2 * delay + math.pi / 2 / limit) / SAMPLES
    times = step * np.arange(1, SAMPLES + 1)
    way = np.cumsum(step * np.exp(1j * limit * (np.abs(times - step / 2 - delay) - delay)))
    speeds, unseen = np.abs(targets.velocities)[:, None], targets.ages[:, None] + times

    def room(path: np.ndarray, away: np.ndarray) -> np.ndarray:
        """Take the agent's way past a steady target, and the speed of that one away from it."""
        gained = np.abs(path + 1j * settings.standoff) - settings.standoff
        # Until it can have turned away, it may be only drawing abeam.
        gained = np.where(times < delay + step, np.minimum(gained, 0.0), gained)
        limits = settings.max_target_speed, settings.max_target_acceleration
        return (reach(-away, unseen, *limits) + away * unseen - gained).max(axis=1)

    overtaking = room(settings.top_speed * way - speeds * times, 0 * speeds)
    abeam = np.maximum(room(settings.speed * way, 0 * speeds), overtaking)
    return np.array([abeam, np.maximum(room(settings.speed * way, speeds), abeam)])
