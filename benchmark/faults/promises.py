"""Judges a mission with a fault, by true positions alone. docs/faults.md gives the rules."""

import math

import numpy as np

from benchmark.faults.mission_faults import NEVER, Fault
from convoy_guidance_ros.core.guidance import DETOURING
from convoy_guidance_ros.core.safety.failsafe import State
from convoy_guidance_ros.review.run import Run, stretches
from convoy_guidance_ros.sim.scenario import Scenario

KEPT_OFF = [DETOURING, State.ORBIT_FENCED.value]
NOTICING = 12.0  # s to see that a fault has ended, and take over again


class Judge:
    """One run, with the scales that its mission sets."""

    def __init__(self, run: Run, scenario: Scenario, fault: Fault) -> None:
        self._run, self._scenario, self._fault = run, scenario, fault
        self._turn_rate = run.max_turn_rate * (abs(scenario.unicycle.turn_share) or 1)
        self._radius = run.speed / self._turn_rate
        self._wind = complex(*scenario.unicycle.wind)
        convoy_speed = scenario.encirclement.max_target_speed
        self._drift = convoy_speed + abs(self._wind)
        self._length = float(np.abs(run.targets - run.targets[:, :1]).max())
        self._width = (
            run.standoff + 3 * self._radius + 2 * convoy_speed * fault.interval + fault.error
        )
        self._turn_time = math.tau / self._turn_rate

    def _during(self, start: float, end: float) -> np.ndarray:
        return (start <= self._run.times) & (self._run.times <= end)

    def flew_away(self) -> bool:
        """Tell whether it got further from the convoy than its start, orbit and fault explain."""
        run, fault = self._run, self._fault
        nearest = run.ranges.min(axis=1)
        start, end = fault.span
        idle = np.clip(run.times - start, 0, end + NOTICING - start if start < math.inf else 0)
        # Until it is noticed, or while an aircraft cannot be turned, it goes on at full speed.
        unsteered = self._scenario.unicycle.ignores_turns and not self._scenario.guidance.can_stop
        adrift = self._drift * idle + run.speed * (idle if unsteered else idle.clip(0, NOTICING))
        # Airspace may hold it back, or send it a long way round, for as long as it says so.
        held = np.isin(run.statuses, KEPT_OFF) * np.diff(run.times, prepend=0)
        adrift = adrift + run.speed * np.cumsum(held)
        return bool((nearest > max(nearest[0], self._length) + 2 * self._width + adrift).any())

    def breaches(self) -> tuple[float, str]:
        """Return the least avoidable range over the standoff, and why any breach was unavoidable.

        It was so only if, from the start of the run or from when the vehicle took commands again,
        no escape would have kept the standoff, even with the convoy's future known.
        """
        run, why = self._run, ''
        shares, ignored = (
            run.ranges.min(axis=1) / run.standoff,
            self._scenario.unicycle.ignores_commands,
        )
        powerless = self._during(*ignored or NEVER) | (run.times == run.times[0])
        for part in stretches(shares < 1):
            freed = int(np.flatnonzero(powerless[: part.start + 1])[-1])
            if (
                run.times[part.start] - run.times[freed] <= self._turn_time
                and self._best_escape(freed) < 1
            ):
                why = 'it took no commands' if freed else 'it started with no way out'
                shares[part] = math.inf
        return float(shares.min()), why

    def _best_escape(self, index: int) -> float:
        """Return the most range, over the standoff, kept by a hard turn and a straight run."""
        run, limits = self._run, self._scenario.guidance
        times = run.times[index:] - run.times[index]
        times = times[times <= self._turn_time]
        angles = np.linspace(-math.tau, math.tau, 49)[:, None]
        turned = np.sign(angles) * np.minimum(self._turn_rate * times, np.abs(angles))
        turning, best = self._turn_rate * times < np.abs(angles), 0.0
        for speed in (limits.min_speed, limits.top_speed):  # of the turn
            speeds = np.where(turning, speed, limits.top_speed)
            velocities = speeds * np.exp(1j * (run.headings[index] + turned)) + self._wind
            paths = run.positions[index] + np.cumsum(
                velocities * np.diff(times, prepend=0), axis=1
            )
            ranges = np.abs(paths[:, :, None] - run.targets[index : index + len(times)])
            best = max(best, ranges.min(axis=(1, 2)).max())
        return float(best / run.standoff)

    def wrongly_orbiting(self) -> float:
        """Return the most laps for which it said so, but did not round or near some target."""
        run, longest = self._run, 0.0
        perimeter = 2 * self._length + math.tau * self._width
        lap = perimeter * run.speed / (run.speed**2 - self._drift**2)
        for target, sights in enumerate((run.positions[:, None] - run.targets).T):
            claimed = run.statuses == 'orbiting'
            if self._fault.unseen and self._fault.unseen[0] == target:
                claimed &= ~self._during(*self._fault.unseen[1:])
            for part in stretches(claimed):
                bearing = self._scenario.guidance.sense * np.unwrap(np.angle(sights[part]))
                rounded = np.maximum.accumulate(bearing - bearing[0]) // (math.pi / 2)
                neared = np.minimum.accumulate(np.abs(sights[part])) // self._radius
                times = run.times[part]
                gains = times[1:][(np.diff(rounded) != 0) | (np.diff(neared) != 0)]
                longest = max(longest, np.diff([times[0], *gains, times[-1]]).max())
        return float(longest / lap)

    def false_alarm(self) -> bool:
        """Tell whether a vehicle that answered was said not to."""
        start, end = self._fault.span
        due = self._during(start, end + 2 * NOTICING) & self._fault.alarms
        return bool(((self._run.statuses == 'not answering') & ~due).any())
