"""A drive with halts and changes of speed at stated distances along a line."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from convoy_guidance_ros.formats.tracks.source import listing
from convoy_guidance_ros.sim.traffic import Drive

Events = Sequence[tuple[float, float]]  # m along the line, and a duration or a speed


class Itinerary(NamedTuple):
    """What the leading vehicle does, and where."""

    halts: Events
    speed_changes: Events

    def __str__(self) -> str:
        events = [(at, f'halts {_time(wait)}') for at, wait in self.halts]
        events += [(at, f'{3.6 * speed:.3g} km/h') for at, speed in self.speed_changes]
        return listing([f'{words} at {_length(at)}' for at, words in sorted(events)])

    def once(self, speed: float, acceleration: float, start: float, length: float) -> Drive:
        """Drive to a stop at `length`. What lies behind `start` happens there."""
        halts, changes = ([(max(at, start), x) for at, x in sorted(each)] for each in self)
        return _drive([*halts, (length, 0.0)], [(0.0, speed), *changes], acceleration)

    def laps(self, speed: float, acceleration: float, length: float) -> Drive:
        """Drive three laps, of which the second starts and ends as every later one would."""
        halts, changes = (
            [(at + lap * length, x) for lap in range(3) for at, x in each]
            for each in (self.halts, [(0.0, speed), *sorted(self.speed_changes)])
        )
        return _drive([*halts, (3 * length, 0.0)], changes, acceleration)


def _drive(halts: Events, changes: Events, acceleration: float) -> Drive:
    """Brake to be at each halt or lower speed where it begins, and pull away where it ends."""
    places = np.unique([at for at, _ in (*halts, *changes)])
    starts, speeds = np.transpose(changes)
    limits = speeds[np.searchsorted(starts, places, side='right') - 1]  # from each place on
    passing, waits = np.minimum(limits, np.append(limits[0], limits[:-1])), np.zeros(len(places))
    halted = np.searchsorted(places, [at for at, _ in halts])
    passing[halted] = 0.0
    np.add.at(waits, halted, [wait for _, wait in halts])
    # The square of the speed changes by at most 2 a over each metre, forwards and backwards.
    gain = 2 * acceleration * places
    squared = np.minimum.accumulate(passing**2 - gain) + gain
    squared = np.minimum.accumulate((squared + gain)[::-1])[::-1] - gain
    passing = np.sqrt(np.maximum(squared, 0))

    legs = []  # each a duration, and the speed at its end
    for i, length in enumerate(np.diff(places)):
        first, last = passing[i : i + 2]
        mean_square = (first**2 + last**2) / 2
        peak = min(limits[i], math.sqrt(mean_square + acceleration * length))
        cruise = (length - (peak**2 - mean_square) / acceleration) / peak
        legs += [(waits[i], first), ((peak - first) / acceleration, peak)]
        legs += [(cruise, peak), ((peak - last) / acceleration, last)]
    spans, ends = np.transpose([*legs, (waits[-1], 0.0)])
    return Drive(np.maximum(spans, 0), np.append(passing[0], ends))


def _time(seconds: float) -> str:
    return f'{seconds / 60:.3g} min' if seconds >= 120 else f'{seconds:.3g} s'


def _length(metres: float) -> str:
    return f'{metres / 1000:.4g} km' if metres >= 1000 else f'{metres:.0f} m'
