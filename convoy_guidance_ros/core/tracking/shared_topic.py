"""Detects two vehicles on one topic: its positions hop to and fro between two smooth paths."""

from collections import deque
from typing import NamedTuple

from convoy_guidance_ros.core.parameters import EncirclementSettings
from convoy_guidance_ros.core.planar import dot
from convoy_guidance_ros.core.tracking.report import Report
from convoy_guidance_ros.core.tracking.report_timing import LONGEST_BACKLOG

HISTORY = 128  # reports: enough for one vehicle that reports 20 times as often as the other
POSITION = Report._fields.index('position')
HOPS = 8  # between the paths, before they are believed
SPEEDING = 1.5  # times `max_target_speed`: a faster hop is no drive
SMOOTH = 6.0  # times a path's RMS roughness that the shortest hop must be, which noise is not


class Arrival(NamedTuple):
    """A report, and when it came."""

    report: Report
    now: float

    @property
    def time(self) -> float:
        """The time on the sender's clock, s."""
        return self.report.stamp or self.now


class SharedTopicDetector:
    """Keeps a topic's last reports, whatever became of them."""

    def __init__(self) -> None:
        # Plain tuples, which the garbage collector need not visit: there may be 128,000.
        self._history: deque[tuple] = deque(maxlen=HISTORY)

    def add(self, report: Report, now: float) -> None:
        """Note a report that arrives `now`."""
        self._history.append((*report, now))

    def clear(self) -> None:
        """Forget the reports so far, as when the map moves."""
        self._history.clear()

    def paths(self, settings: EncirclementSettings) -> list[list[Arrival]]:
        """Return each vehicle's reports, oldest first, if the last one shows two vehicles."""
        if len(self._history) <= HOPS:
            return []
        last_hop = abs(self._history[-1][POSITION] - self._history[-2][POSITION])
        if last_hop <= settings.position_noise:
            return []
        arrivals = (Arrival(Report(*row[:-1]), row[-1]) for row in reversed(self._history))
        later = next(arrivals)
        paths: list[list[Arrival]] = [[later], []]
        hops: list[complex] = []
        for earlier in arrivals:
            if abs(hop := later.report.position - earlier.report.position) > last_hop / 2:
                onwards = bool(hops) and dot(hop, hops[-1]) > 0  # as by one vehicle that speeds
                if onwards or not _too_fast(later, earlier, settings):
                    return []
                hops.append(hop)
            paths[len(hops) % 2].append(later := earlier)
            if len(hops) == HOPS:
                smooth = all(SMOOTH * _roughness(path) < min(map(abs, hops)) for path in paths)
                return [path[::-1] for path in paths] if smooth else []
        return []


def _too_fast(one: Arrival, other: Arrival, settings: EncirclementSettings) -> bool:
    """Tell whether one vehicle cannot have been at both. Its reports may come out of order."""
    span = abs(one.time - other.time)
    if span > LONGEST_BACKLOG:  # They are of different clocks.
        span = abs(one.now - other.now)
    hop = abs(one.report.position - other.report.position)
    return hop > SPEEDING * settings.max_target_speed * span


def _roughness(path: list[Arrival]) -> float:
    """Return the RMS distance, m, of each position from the line between its neighbours."""
    total = 0.0
    for first, middle, last in zip(path, path[1:], path[2:], strict=False):
        span, start = last.time - first.time, first.report.position
        share = (middle.time - first.time) / span if span else 0.5
        total += abs(middle.report.position - start - share * (last.report.position - start)) ** 2
    return (total / (len(path) - 2)) ** 0.5
