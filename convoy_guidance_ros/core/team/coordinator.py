"""Spaces the agents evenly in time by their speeds, and apart in space by radial offsets."""

import math
from collections.abc import Callable

import numpy as np

from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.steering import AgentState
from convoy_guidance_ros.core.team.formation import Formation
from convoy_guidance_ros.core.team.presence import Presence
from convoy_guidance_ros.core.team.radial_offset import (
    ROOM,
    RadialOffset,
    offset_spacing,
    padded_separation,
)
from convoy_guidance_ros.core.team.team_picture import TeamPicture
from convoy_guidance_ros.core.vehicle import speed_schedule
from convoy_guidance_ros.core.vehicle.bank import corner_speed

PLAN_TIME = 0.1  # rad of turn at the limit, between plans
CRAWL = 0.4  # of cruise speed: the least that is asked, however low `min_speed` is


class TeamCoordinator:
    """Call `keep_place` while steering round the orbit.

    `to_edge` gives the metres from points to the edge of the airspace, if there is one.
    """

    def __init__(
        self,
        picture: TeamPicture,
        to_edge: Callable[[np.ndarray], np.ndarray] | None,
        settings: GuidanceSettings,
    ) -> None:
        self.picture, self._to_edge, self._offset = picture, to_edge, RadialOffset()
        self.speed: float | None = None  # m/s for the law to fly, if there is anyone to space by
        self.widening = 0.0  # m that the whole group flies outside the orbit, to have room
        self.cramped = False  # whether the airspace denies it that room
        self.lap_time = math.inf  # s
        self._planned, self._preferred = -math.inf, settings.speed
        self._on_base = 0.0  # when the agent was last not waiting at an outer offset

    @property
    def radial_offset(self) -> float:
        """The metres outside the orbit that the agent is making for."""
        return self._offset.wanted

    def presence(
        self, agent: AgentState, driven: bool, steering: bool, settings: GuidanceSettings
    ) -> Presence:
        """Return what to tell the teammates. `steering` means `driven` round the orbit."""
        # The last command says nothing of an agent that is not driven.
        velocity = agent.velocity if driven else self.picture.measured_velocity(settings)
        landmark, mark = self.picture.mates.landmarks.first()
        slowest, fastest = speed_limits(settings)
        return Presence(
            position=agent.pose.position,
            velocity=velocity,
            turn_rate=agent.turn_rate if driven else 0.0,
            mark=mark,
            landmark=landmark,
            sense=settings.sense if steering else 0,
            lane=self._offset.wanted,
            slowest=slowest,
            preferred=min(max(self._preferred, slowest), fastest),
            fastest=fastest,
            can_stop=settings.can_stop,
            hears=frozenset(self.picture.mates.received),
            misses=self.picture.tracker.relayed_state(),
        )

    def keep_place(
        self, orbit: Orbit, agent: AgentState, dt: float, settings: GuidanceSettings
    ) -> Orbit:
        """Set `speed`, and return the orbit at our radial offset."""
        if not (self.picture.mates.teammates or self._offset.wanted or self.speed):
            self._preferred = settings.speed
        elif not 0 <= self.picture.now - self._planned < PLAN_TIME / settings.max_turn_rate:
            self._planned = self.picture.now
            self._plan(orbit, agent, settings)
        return self._offset.follow(orbit, dt, settings)

    def _plan(self, orbit: Orbit, agent: AgentState, settings: GuidanceSettings) -> None:
        mates, now = self.picture.mates, self.picture.now
        drift, room = orbit.velocity - agent.wind, ROOM * padded_separation(settings)
        group = [mates.teammates[name] for name in mates.group]
        base = self.widening + mates.lane * offset_spacing(settings)
        shape, planned = orbit.shape.widened(base), orbit.speeds
        wanted = 0.0 if planned is None else planned[0].real
        self._preferred = speed_schedule.lap_speed(shape, drift, settings, wanted)
        members = [self.presence(agent, True, True, settings), *(mate.presence for mate in group)]
        ages = [0.0, *(now - mate.located for mate in group)]
        formation = Formation(members, ages, shape, base, drift, settings)
        table, outside, count = formation.table, float(formation.outside[0]), len(members)
        self.lap_time = table.period

        # Widening by d lengthens the orbit by 2 pi d, and each gap by its share of that.
        short = room - table.least_gap(count) if group else -self.widening * math.tau
        self.widening = max(self.widening + short * count / math.tau / 2, 0.0)
        allowed = math.inf
        if self._to_edge and self.widening:
            to_edge = float(self._to_edge(orbit.shape.outline(32)).min())
            allowed = max(to_edge - settings.turn_radius, 0.0)
        self.cramped, self.widening = self.widening > allowed, min(self.widening, allowed)

        patient = now - self._on_base < table.period / 2
        if not room / 4 <= outside <= count * room:
            self._on_base = now
        lane = formation.lane([name < mates.name for name in mates.group], patient)
        # Giving way is not limited by the airspace: the router detours where a zone cuts in.
        self._offset.choose(base + lane, base + outside)
        self.speed = formation.speed() if mates.has_orbiting_teammate or mates.lane else None


def speed_limits(settings: GuidanceSettings) -> tuple[float, float]:
    """Return the least and the most speed that the team may ask of an agent, m/s."""
    return max(corner_speed(settings), CRAWL * settings.speed), settings.top_speed
