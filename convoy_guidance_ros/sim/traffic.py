"""How far a vehicle has come, by when; and a seeded drive through traffic."""

import numpy as np

from convoy_guidance_ros.parameters.route import RouteSettings

ROUNDS = 50  # times through the list of speeds, after which the drive repeats


class Drive:
    """Legs of steady acceleration, which repeat."""

    def __init__(self, spans: np.ndarray, speeds: np.ndarray) -> None:
        """Take the (n,) durations of the legs, and the (n + 1,) speeds at their ends."""
        self._times, self._speeds = np.append(0, np.cumsum(spans)), speeds
        self._distances = np.append(0, np.cumsum(spans * (speeds[:-1] + speeds[1:]) / 2))
        self.duration = float(self._times[-1])

    def distance(self, times: np.ndarray) -> np.ndarray:
        """Return the (T,) metres driven since time zero."""
        repeats, times = np.divmod(times, self.duration)
        leg = np.searchsorted(self._times, times, side='right') - 1
        mean_speeds = (self._speeds[leg] + np.interp(times, self._times, self._speeds)) / 2
        within = self._distances[leg] + mean_speeds * (times - self._times[leg])
        return repeats * self._distances[-1] + within

    def time_to(self, distance: float) -> float:
        """Return when so many metres have been driven, s."""
        repeats, rest = divmod(distance, self._distances[-1])
        leg = max(int(np.searchsorted(self._distances, rest)), 1)
        times = np.linspace(self._times[leg - 1], self._times[leg], 100)
        return float(repeats * self.duration + np.interp(rest, self.distance(times), times))


class Traffic(Drive):
    """Holds each of the `traffic` speeds for a while, in a random order, and ramps between."""

    def __init__(self, speed: float, settings: RouteSettings) -> None:
        """`speed` is what a share of 1 means, m/s."""
        random = np.random.default_rng(settings.seed)
        shares = np.concatenate([random.permutation(settings.traffic) for _ in range(ROUNDS)])
        held = speed * shares
        holds = settings.traffic_time * random.uniform(0.5, 1.5, len(held))
        ramps = np.abs(np.roll(held, -1) - held) / settings.traffic_acceleration
        spans = np.column_stack([holds, ramps]).ravel()
        super().__init__(spans, np.append(np.repeat(held, 2), held[0]))
