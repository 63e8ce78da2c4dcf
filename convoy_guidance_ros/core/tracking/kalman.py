"""The constant-velocity Kalman filter of a track."""

MEMORY = 40  # reports over which noise, and the merit of each twist reading, are averaged
FIRST_LAG = 3.0  # s of acceleration: as much as a speed that is not yet known can be


class Kalman:
    """A constant-velocity filter. Both axes share one covariance, so the state is complex."""

    def __init__(self, position: complex, variance: float, speed: float) -> None:
        self.position, self.velocity = position, 0j
        self.pp, self.pv, self.vv = variance, 0.0, speed * speed
        self.miss = 0.0  # m^2, mean squared error in predicting the next position
        # Its errors for each m/s^2 of a steady acceleration: s^2 in position, and s in velocity.
        self._behind, self.lag = 0.0, FIRST_LAG

    def predict(self, dt: float, process_noise: float) -> None:
        self.position += self.velocity * dt
        self._behind, self.lag = self._behind + dt * (self.lag + dt / 2), self.lag + dt
        self.pp += dt * (2 * self.pv + dt * (self.vv + process_noise * dt / 3))
        self.pv += dt * (self.vv + process_noise * dt / 2)
        self.vv += process_noise * dt

    def update_position(self, position: complex, variance: float) -> None:
        error, total = position - self.position, self.pp + variance
        self.miss += (abs(error) ** 2 - self.miss) / MEMORY
        self.position += error * (self.pp / total)
        self.velocity += error * (self.pv / total)
        self.lag -= self._behind * self.pv / total
        self._behind *= variance / total
        self.vv -= self.pv * self.pv / total
        self.pp, self.pv = self.pp * variance / total, self.pv * variance / total

    def update_velocity(self, velocity: complex, variance: float) -> None:
        error, total = velocity - self.velocity, self.vv + variance
        self.position += error * (self.pv / total)
        self.velocity += error * (self.vv / total)
        self._behind -= self.lag * self.pv / total
        self.lag *= variance / total
        self.pp -= self.pv * self.pv / total
        self.vv, self.pv = self.vv * variance / total, self.pv * variance / total
