"""The vertical channel of guidance: the climb to command, and what is wrong with it."""

import math
from collections.abc import Iterator, Sequence
from statistics import fmean

import numpy as np

from convoy_guidance_ros.core.airspace.route import RoutePlan
from convoy_guidance_ros.core.discs import Discs
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.planar import clip, is_bounded
from convoy_guidance_ros.core.steering import AgentState
from convoy_guidance_ros.core.terrain import height_law
from convoy_guidance_ros.core.terrain.altimeter import Altimeter
from convoy_guidance_ros.core.terrain.height_law import Band
from convoy_guidance_ros.core.terrain.path_prediction import predicted_path

PLAN_PERIOD = 0.25  # s
RELIEF, HORIZONS = 150.0, (30.0, 120.0)  # It looks as far as a climb of so many m takes, s.
MOST_POINTS = 400  # of the path ahead
FAR = 1e5  # m: stands for no floor or no ceiling, in a message

OFF_THE_MAP = 'the map has no height here or just ahead, so the agent does not descend'
CEILING_GIVEN_UP = "the ceiling is given up, to keep 'min_clearance' over the ground ahead"
OVER_CEILING = "the agent is over the ceiling, 'max_height_above_ground'"
TOO_NEAR = "the agent is nearer to the ground than 'min_clearance'"


class TerrainFollowing:
    """While the agent is driven, call `plan` and `climb` in each step. Otherwise call `release`.

    `avoiding` says that the safety filter has overridden the climb, to clear the ground ahead.
    """

    def __init__(self, altimeter: Altimeter) -> None:
        self._altimeter, self._ground, self._planned = altimeter, altimeter.ground, -math.inf
        self.raised = 0.0  # m over `height_above_ground` to fly at; it may be set
        self.release()

    def release(self) -> None:
        """Forget the plan."""
        self._band, self._goal = Band(), math.nan  # z: to fly at if alone, and made for
        self._blind = ''  # why the agent must not descend
        self._held = -math.inf  # z that it then keeps

    def plan(
        self,
        agent: AgentState,
        orbit: Orbit | None,
        route: RoutePlan,
        discs: Discs | None,
        now: float,
        settings: GuidanceSettings,
    ) -> None:
        """Choose the band of heights for the path ahead, if that is due."""
        if 0 <= now - self._planned < PLAN_PERIOD and not math.isnan(self._goal):
            return
        ground, band, self._planned, self._blind = self._ground, Band(), now, ''
        if settings.clearance and ground.has_map:
            times, points = _ahead(agent, orbit, route, settings)
            heights = ground.at(points)
            band = height_law.band_over(times, heights, ground.highest(points), settings)
            if np.isnan(heights[times <= height_law.lead(settings) + height_law.SMOOTHING]).any():
                self._blind = OFF_THE_MAP
        if settings.height_above_targets:
            reported, problem = ground.by_reports(discs, now)
            highest = max(reported.values(), default=math.nan)
            band = band._replace(wanted=highest + settings.height_above_targets)
            self._blind = self._blind or problem
        elif not settings.height_above_ground and settings.altitude is not None:
            band = Band(band.floor, settings.altitude)
        self._band = band._replace(wanted=band.wanted + self.raised)

    def climb(
        self,
        offset: float,
        team: Sequence[Sequence[float]],
        avoiding: bool,
        settings: GuidanceSettings,
    ) -> float:
        """Return the nominal rate of climb, m/s.

        The agent flies `offset` m above the base of a stack, which suits the `shared_band` of
        each of its `team`.
        """
        height, origin = self._ground.height, self._ground.origin_altitude
        others = [Band(*each).raised(-origin) for each in team if each and is_bounded(origin)]
        floors, wanted, ceilings = zip(self._base(offset), *others, strict=True)
        self._goal = Band(max(floors), fmean(wanted), min(ceilings)).goal + offset
        # While terrain data is missing, do not descend. Only a commanded climb raises the floor.
        reached = height if avoiding or self._held == -math.inf else min(height, self._goal)
        self._held = max(self._held, reached) if self._blind else -math.inf
        return height_law.climb_to(max(self._goal, self._held) - height, settings)

    def shared_band(
        self, offset: float, avoiding: bool, settings: GuidanceSettings
    ) -> tuple[float, ...]:
        """Return what to tell a team, m above the sea, if the agent follows a map."""
        band = self._base(offset)
        if avoiding:  # The whole stack climbs.
            floor = self._ground.height + settings.max_climb_rate / settings.climb_gain - offset
            band = band._replace(floor=max(band.floor, floor))
        band = band.raised(self._ground.origin_altitude)
        if math.isnan(self._goal + band.wanted):
            return ()
        return tuple(clip(each, FAR) for each in band)

    def _base(self, offset: float) -> Band:
        """Return the band for the base of a stack, in which the agent is `offset` m up."""
        floor, wanted, ceiling = self._band
        wanted = self._ground.height - offset if math.isnan(wanted) else wanted
        return Band(floor - offset, wanted, ceiling - offset)

    def warnings(self, avoiding: bool, settings: GuidanceSettings) -> Iterator[str]:
        """Yield what is wrong with the height of an agent that is driven, in words."""
        if math.isnan(self._goal):
            return
        yield self._blind
        if settings.clearance and self._ground.has_map:
            if self._altimeter.clearance > settings.max_height_above_ground:
                forced = avoiding or self._goal > self._band.ceiling
                yield CEILING_GIVEN_UP if forced and not self._blind else OVER_CEILING
            if self._altimeter.clearance < settings.clearance:
                yield TOO_NEAR


def _ahead(
    agent: AgentState, orbit: Orbit | None, route: RoutePlan, settings: GuidanceSettings
) -> tuple[np.ndarray, np.ndarray]:
    """Return times and points: of the path that is meant, and of the arc that the agent is on."""
    horizon = float(np.clip(RELIEF / settings.max_climb_rate, *HORIZONS))
    count = min(math.ceil(4 * horizon * settings.max_turn_rate), MOST_POINTS)
    times, soon = np.linspace(0, horizon, count + 1), np.linspace(0, 1 / settings.max_turn_rate, 4)
    arc = [agent.pose_after(each).position for each in soon.tolist()]
    path = predicted_path(times, agent, orbit, route, settings)
    return np.append(times, soon), np.append(path, arc)
