"""Detects a jump in the agent's odometry, as when its estimator or the map is reset."""

import math

MEMORY = 40  # samples over which noise is averaged
SETTLED = 5  # samples before the noise is known well enough
GATE = 4.0  # times the RMS innovation, beyond any real motion
LONGEST_STEP = 1.5  # s between samples, beyond which a jump cannot be told from a manoeuvre


class ResetDetector:
    """Gates each position against a constant-velocity prediction."""

    def __init__(self) -> None:
        self.time = -math.inf
        self.position: complex | None = None
        self._velocity = 0j
        self._count, self._innovation = 0, 0.0  # m^2, mean

    def update(self, position: complex, time: float, top_speed: float) -> complex:
        """Return by how much the position has jumped, m: zero if it has only moved."""
        last, dt = self.position, time - self.time
        self.position, self.time = position, time
        if last is None or not 0 < dt <= LONGEST_STEP:
            return 0j
        error = position - last - self._velocity * dt
        limit = 2 * top_speed * dt + GATE * math.sqrt(self._innovation)
        self._count += 1
        size = abs(error) if self._count <= SETTLED else min(abs(error), limit)
        self._innovation += (size * size - self._innovation) / min(self._count, MEMORY)
        if size < abs(error):
            return error
        self._velocity += error / max(dt, 0.5)  # Smoothed over half a second.
        return 0j
