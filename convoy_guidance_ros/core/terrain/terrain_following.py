"""The vertical channel of guidance: the climb to command, and what is wrong with it."""

import math
from collections.abc import Sequence
from statistics import fmean

import numpy as np

from convoy_guidance_ros.core.airspace.route import Route
from convoy_guidance_ros.core.discs import Discs
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.planar import clip, is_bounded
from convoy_guidance_ros.core.steering import AgentState
from convoy_guidance_ros.core.terrain import height_law
from convoy_guidance_ros.core.terrain.ground import Ground
from convoy_guidance_ros.core.terrain.height_law import Band
from convoy_guidance_ros.core.terrain.path_prediction import predicted_path
from convoy_guidance_ros.core.terrain.terrain_hazard import Climb, Terrain, terrain_hazards

PLAN_PERIOD = 0.25  # s
RELIEF, HORIZONS = 150.0, (30.0, 120.0)  # It looks as far as a climb of so many m takes, s.
MOST_POINTS = 400  # of the path ahead
RATE_LAG = 0.5  # s over which the rate of climb is measured
MAP_ERROR = 15.0  # m by which a sound map may miss the ground
FAR = 1e5  # m: stands for no floor or no ceiling, in a message
SAID_FOR = 3.0  # s after a turn away from the ground

TURNING_AWAY = 'the ground ahead cannot be outclimbed: turning away, and climbing'
OFF_THE_MAP = 'the map has no height here or just ahead, so the agent does not descend'
CEILING_GIVEN_UP = "the ceiling is given up, to keep 'min_clearance' over the ground ahead"
OVER_CEILING = "the agent is over the ceiling, 'max_height_above_ground'"
TOO_NEAR = "the agent is nearer to the ground than 'min_clearance'"


class TerrainFollowing:
    """In each step call `observe`, and while the agent is driven `plan`, `hazards` and `climb`."""

    def __init__(self, settings: GuidanceSettings) -> None:
        self.ground = Ground(settings)
        self.band = Band()  # z that this agent would fly at alone
        self.below = math.nan  # z of the ground under the agent, or of the targets with no map
        self._last_below = 0.0  # that was known
        self._blind = ''  # why it must not descend
        self._held = -math.inf  # z that it then keeps
        self._now, self._planned, self._turned_at = 0.0, -math.inf, -math.inf
        self._smoothed, self._rate, self._goal = math.nan, 0.0, math.nan
        self._reported = math.nan  # z of the highest target

    def observe(
        self, position: complex | None, discs: Discs | None, now: float, driven: bool
    ) -> None:
        """Move on to `now`."""
        ground, dt, self._now = self.ground, now - self._now, now
        if not (0 < dt < 1 and math.isfinite(self._smoothed)):
            self._smoothed = ground.height
        self._rate = (ground.height - self._smoothed) / RATE_LAG
        self._smoothed += self._rate * min(dt, RATE_LAG)
        if not driven:
            self.band, self._held, self._goal, self._blind = Band(), -math.inf, math.nan, ''
        if position is not None and self._is_due():
            self._reported = max(ground.by_reports(discs, now)[0].values(), default=math.nan)
            on_map = ground.at(np.array([position]))[0] if ground.has_map else math.nan
            self.below = float(on_map) if ground.has_map else self._reported
            self._last_below = self._last_below if math.isnan(self.below) else self.below
            self._planned = self._planned if driven else now

    def _is_due(self) -> bool:
        return not 0 <= self._now - self._planned < PLAN_PERIOD

    def gate_height(self, driven: bool) -> float:
        """Return the height that `min_height` applies to: z, or more where the ground is lower.

        Before guidance has the agent, an error of the map must not pass for a take-off.
        """
        return self.ground.height - min(self._last_below + MAP_ERROR * (not driven), 0.0)

    def plan(
        self,
        agent: AgentState,
        orbit: Orbit | None,
        route: Route,
        discs: Discs | None,
        settings: GuidanceSettings,
    ) -> None:
        """Set `band`, if that is due."""
        if not (self._is_due() or math.isnan(self._goal)):
            return
        ground, band, self._planned, self._blind = self.ground, Band(), self._now, ''
        if settings.clearance and ground.has_map:
            times, points = _ahead(agent, orbit, route, settings)
            heights = ground.at(points)
            band = height_law.band_over(times, heights, ground.highest(points), settings)
            soon = times <= height_law.lead(settings) + height_law.SMOOTHING
            self._blind = OFF_THE_MAP * bool(np.isnan(heights[soon]).any())
        if settings.height_above_targets:
            band = band._replace(wanted=self._reported + settings.height_above_targets)
            self._blind = self._blind or ground.by_reports(discs, self._now)[1]
        elif not settings.height_above_ground and settings.altitude is not None:
            band = Band(band.floor, settings.altitude)
        self.band = band

    def hazards(self, settings: GuidanceSettings) -> list[Terrain]:
        """Return the ground as the safety filter sees it."""
        if not (settings.clearance and self.ground.has_map):
            return []
        climb = Climb(self.ground.height, self._rate, self.ground.highest, settings)
        return terrain_hazards(climb, settings)

    def climb(
        self,
        offset: float,
        team: Sequence[Sequence[float]],
        barred: bool,
        settings: GuidanceSettings,
    ) -> float:
        """Return the rate to command, m/s, after a wish that the ground may have `barred`.

        The agent flies `offset` m above the base of a stack, which suits the `shared_band` of
        each of its `team`.
        """
        height = self.ground.height
        if barred:
            self._turned_at = self._now
        origin = self.ground.origin_altitude
        others = [Band(*each).raised(-origin) for each in team if each and is_bounded(origin)]
        floors, wanted, ceilings = zip(self._base(offset, settings), *others, strict=True)
        self._goal = Band(max(floors), fmean(wanted), min(ceilings)).goal + offset
        # What it has been asked to climb to and has reached, it keeps. Noise is not ratcheted up.
        reached = height if self._held == -math.inf else max(self._held, min(height, self._goal))
        self._held = reached if self._blind else -math.inf
        return height_law.climb_to(max(self._goal, self._held) - height, settings)

    def shared_band(self, offset: float, settings: GuidanceSettings) -> tuple[float, ...]:
        """Return what to tell a team, m above the sea, if the agent follows a map."""
        band = self._base(offset, settings).raised(self.ground.origin_altitude)
        return (
            () if math.isnan(self._goal + band.wanted) else tuple(clip(each, FAR) for each in band)
        )

    def _base(self, offset: float, settings: GuidanceSettings) -> Band:
        """Return the band for the base of a stack, in which the agent is `offset` m up."""
        floor, wanted, ceiling = self.band
        wanted = self.ground.height - offset if math.isnan(wanted) else wanted
        if self.turning_away:
            floor = max(floor, self.ground.height + settings.max_climb_rate / settings.climb_gain)
        return Band(floor - offset, wanted, ceiling - offset)

    @property
    def turning_away(self) -> bool:
        """Whether the safety filter has just kept the agent off the ground."""
        return 0 <= self._now - self._turned_at < SAID_FOR

    @property
    def clearance(self) -> float:
        """The agent's height over what is `below`, m, or NaN."""
        return self.ground.height - self.below

    def warnings(self, settings: GuidanceSettings) -> list[str]:
        """Return what is wrong with the height of an agent that is driven, in words."""
        if math.isnan(self._goal):
            return []
        found = [self._blind]
        if settings.clearance and self.ground.has_map:
            if self.clearance > settings.max_height_above_ground:
                forced = self._goal > self.band.ceiling and not self._blind
                found.append(CEILING_GIVEN_UP if forced else OVER_CEILING)
            found.append(TOO_NEAR * (self.clearance < settings.clearance))
        return [*filter(None, found)]


def _ahead(
    agent: AgentState, orbit: Orbit | None, route: Route, settings: GuidanceSettings
) -> tuple[np.ndarray, np.ndarray]:
    """Return times and points: of the path that is meant, and of the arc that the agent is on."""
    horizon = float(np.clip(RELIEF / settings.max_climb_rate, *HORIZONS))
    count = min(math.ceil(4 * horizon * settings.max_turn_rate), MOST_POINTS)
    times, soon = np.linspace(0, horizon, count + 1), np.linspace(0, 1 / settings.max_turn_rate, 4)
    arc = [agent.pose_after(each).position for each in soon.tolist()]
    path = predicted_path(times, agent, orbit, route, settings)
    return np.append(times, soon), np.append(path, arc)
