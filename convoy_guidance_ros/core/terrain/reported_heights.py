"""Filters and checks the heights that targets report, the least trustworthy thing they send."""

import statistics
from collections import deque
from collections.abc import Collection

from convoy_guidance_ros.core.planar import clip, is_bounded

WINDOW = 5  # reports, whose median is taken
GRADE = 0.25  # the steepest road
NOISE = 15.0  # m by which sound heights on one spot may differ
CREEP = 0.1  # m/s at which a height may change without travel
STUCK_AFTER = 200.0  # m of travel at exactly one height, which no receiver gives
FORGOTTEN = 30.0  # s without a usable height

ABSENT = 'no height is reported'
STUCK = 'the height never changes, and is not used'
AT_ODDS = "the height does not agree with the others', and is not used"


class _HeightFilter:
    """The median of one target's heights, limited to what a road can climb."""

    def __init__(self, position: complex, height: float, now: float) -> None:
        self.position, self.height, self.time = position, height, now
        self.changed_at = position  # where it last reported a new value
        self.recent = deque([height], WINDOW)

    def add(self, position: complex, height: float, now: float) -> None:
        if height != self.recent[-1]:
            self.changed_at = position
        settled = len(self.recent) == WINDOW
        self.recent.append(height)
        most = GRADE * abs(position - self.position) + CREEP * max(now - self.time, 0.0)
        change = statistics.median(self.recent) - self.height
        self.height += clip(change, most) if settled else change
        self.position, self.time = position, now


class ReportedHeights:
    """Heights are `geodetic` if they come from fixes, and otherwise z of odometry."""

    def __init__(self, geodetic: bool) -> None:
        self.geodetic = geodetic
        self._filters: dict[int, _HeightFilter] = {}

    def add(self, index: int, position: complex, height: float, now: float) -> None:
        """Take a report. A fix with no height often holds 0."""
        if not is_bounded(height) or (self.geodetic and height == 0):
            return
        if (known := self._filters.get(index)) and 0 <= now - known.time <= FORGOTTEN:
            known.add(position, height, now)
        else:
            self._filters[index] = _HeightFilter(position, height, now)

    def check(
        self, now: float, convoy: Collection[int]
    ) -> tuple[dict[int, float], dict[int, str]]:
        """Return the heights of the convoy that are believed, and why any other is not.

        They are judged against the median. Of two, the higher is believed, as that is the safer.
        """
        recent = {
            index: each
            for index in convoy
            if (each := self._filters.get(index)) and now - each.time <= FORGOTTEN
        }
        faults = {
            index: STUCK
            for index, each in recent.items()
            if self.geodetic and abs(each.position - each.changed_at) > STUCK_AFTER
        }
        sound = sorted(recent.keys() - faults.keys(), key=lambda index: recent[index].height)
        faults |= {index: ABSENT for index in convoy if index not in recent}
        for index in sound:
            each, middle = recent[index], recent[sound[len(sound) // 2]]
            if not is_drivable(each.height - middle.height, abs(each.position - middle.position)):
                faults[index] = AT_ODDS
        return {index: recent[index].height for index in sound if index not in faults}, faults


def is_drivable(rise: float, run: float) -> bool:
    """Tell whether a road may join two places, given how far heights may be off."""
    return abs(rise) <= NOISE + GRADE * run
