"""Spaces the agents evenly in time by their speeds, and apart in space by lanes."""

import math
from collections import deque
from dataclasses import replace

import numpy as np

from convoy_guidance_ros.core.discs import Discs
from convoy_guidance_ros.core.geofence import Geofence
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.planar import shorten
from convoy_guidance_ros.core.safety.hazards import MovingDiscs, Rank
from convoy_guidance_ros.core.steering import AgentState
from convoy_guidance_ros.core.team.formation import Formation
from convoy_guidance_ros.core.team.landmarks import Landmarks
from convoy_guidance_ros.core.team.lane import ROOM, Lane, lane_spacing, padded_separation
from convoy_guidance_ros.core.team.presence import Presence
from convoy_guidance_ros.core.team.teammate_list import TeammateList
from convoy_guidance_ros.core.team.teammate_tracker import TeammateTracker
from convoy_guidance_ros.core.vehicle import speed_schedule
from convoy_guidance_ros.core.vehicle.bank import corner_speed

PLAN_TIME = 0.1  # rad of turn at the limit, between plans
MARGIN = 1.5  # times the padding of the separation, which leaves neighbouring lanes free
CRAWL = 0.4  # of cruise speed: the least that is asked, however low `min_speed` is
VELOCITY_WINDOW = 0.5  # s over which the velocity is taken of an agent that we do not drive


class TeamCoordinator:
    """Call `advance` in every step, and `keep_place` while steering round the orbit."""

    def __init__(self, name: str, fence: Geofence, settings: GuidanceSettings) -> None:
        self.mates = TeammateList(name, settings.max_latency)
        self.speed: float | None = None  # m/s for the law to fly, if there is anyone to space by
        self.widening = 0.0  # m that the whole group flies outside the orbit, to have room
        self.cramped = False  # whether the fence denies it that room
        self.tracker = TeammateTracker(self.mates)
        self._fence, self._lane = fence, Lane()
        self._now, self._planned, self._period = 0.0, -math.inf, math.inf
        self._fixes: deque[tuple[float, complex]] = deque(
            maxlen=round(VELOCITY_WINDOW * settings.rate) + 2
        )
        self._preferred = settings.speed
        self._on_base = 0.0  # when it was last not waiting in an outer lane

    @property
    def lane(self) -> float:
        """The metres outside the orbit that the agent is making for."""
        return self._lane.wanted

    @property
    def has_strays(self) -> bool:
        """Whether any teammate is silent, or is not going round with the agent."""
        return len(self.mates.teammates) + len(self.mates.relayed) > len(self.mates.group)

    def advance(
        self,
        now: float,
        orbit: Orbit | None,
        discs: Discs | None,
        wind: complex,
        settings: GuidanceSettings,
    ) -> None:
        """Move on to `now`, with the orbit and the discs if they are live."""
        mates, self._now = self.mates, now
        mates.landmarks = Landmarks(now, orbit, discs)
        mates.classify(
            now, settings.sense, settings.teammate_timeout, settings.teammate_memory, self._period
        )
        self.tracker.advance(now, orbit, wind, settings)

    def add_position(self, position: complex, time: float) -> None:
        """Take the agent's position as it was measured."""
        if not self._fixes or time != self._fixes[-1][0]:
            self._fixes.append((time, position))

    def presence(
        self, agent: AgentState, driven: bool, steering: bool, settings: GuidanceSettings
    ) -> Presence:
        """Return what to tell the teammates. `steering` means `driven` round the orbit."""
        velocity = agent.velocity
        if not driven:  # Then its last command says nothing of it.
            (before, there), (then, here) = self._fixes[0], self._fixes[-1]
            velocity = (
                shorten((here - there) / (then - before), 3 * settings.top_speed)
                if then > before
                else 0j
            )
        landmark, mark = self.mates.landmarks.first()
        slowest, fastest = speed_limits(settings)
        return Presence(
            position=agent.pose.position,
            velocity=velocity,
            turn_rate=agent.turn_rate if driven else 0.0,
            mark=mark,
            landmark=landmark,
            sense=settings.sense if steering else 0,
            lane=self._lane.wanted,
            slowest=slowest,
            preferred=min(max(self._preferred, slowest), fastest),
            fastest=fastest,
            can_stop=settings.can_stop,
            hears=frozenset(self.mates.heard),
            misses=self.tracker.relayed_state(),
        )

    def hazards(self, settings: GuidanceSettings) -> list[MovingDiscs]:
        """Return the discs round those that are heard, and round the hypotheses for the rest."""
        separation, found = settings.separation or 0.0, []
        margin = MARGIN * (padded_separation(settings) - separation)
        if heard := [(*each, turn_rate) for each, turn_rate in self.tracker.heard(settings)]:
            positions, velocities, uncertainties, turn_rates = np.array(heard).T
            radii = uncertainties.real + separation
            held = MovingDiscs(
                Rank.TEAMMATES, margin, positions, velocities, radii, turn_rates.real
            )
            # They give way too, so in a pinch what is imminent counts for more than what is not.
            found += [replace(held, least=-math.inf, urgent=margin), held]
        if silent := self.tracker.hypothesised(settings):
            positions, velocities, uncertainties = np.array(silent).T
            likely = MovingDiscs(
                Rank.SILENT_TEAMMATES,
                margin,
                positions,
                velocities,
                np.full(len(silent), separation),
            )
            # A vague place must not cost the margins of those that are known.
            found += [
                likely,
                replace(
                    likely, radii=uncertainties.real + separation, least=-math.inf, urgent=margin
                ),
            ]
        return found

    def keep_place(
        self, orbit: Orbit, agent: AgentState, dt: float, settings: GuidanceSettings
    ) -> Orbit:
        """Set `speed`, and return the orbit of our lane."""
        if not (self.mates.teammates or self._lane.wanted or self.speed):
            self._preferred = settings.speed
        elif not 0 <= self._now - self._planned < PLAN_TIME / settings.max_turn_rate:
            self._planned = self._now
            self._plan(orbit, agent, settings)
        return self._lane.follow(orbit, dt, settings)

    def _plan(self, orbit: Orbit, agent: AgentState, settings: GuidanceSettings) -> None:
        mates, drift, room = (
            self.mates,
            orbit.velocity - agent.wind,
            ROOM * padded_separation(settings),
        )
        group = [mates.teammates[name] for name in mates.group]
        base = self.widening + mates.lane * lane_spacing(settings)
        shape, planned = orbit.shape.widened(base), orbit.speeds
        wanted = 0.0 if planned is None else planned[0].real
        self._preferred = speed_schedule.lap_speed(shape, drift, settings, wanted)
        members = [self.presence(agent, True, True, settings), *(mate.presence for mate in group)]
        ages = [0.0, *(self._now - mate.located for mate in group)]
        formation = Formation(members, ages, shape, base, drift, settings)
        table, outside, count = formation.table, float(formation.outside[0]), len(members)
        self._period = table.period

        # Widening by d lengthens the rim by 2 pi d, and each gap by its share of that.
        short = room - table.least_gap(count) if group else -self.widening * math.tau
        self.widening = max(self.widening + short * count / math.tau / 2, 0.0)
        allowed = max(self._fence.room_around(orbit.shape) - settings.turn_radius, 0.0)
        self.cramped, self.widening = self.widening > allowed, min(self.widening, allowed)

        patient = self._now - self._on_base < table.period / 2
        if not room / 4 <= outside <= count * room:
            self._on_base = self._now
        lane = formation.lane([name < mates.name for name in mates.group], patient)
        self._lane.choose(min(base + lane, allowed), base + outside)
        self.speed = formation.speed() if mates.has_orbiting_teammate or mates.lane else None


def speed_limits(settings: GuidanceSettings) -> tuple[float, float]:
    """Return the least and the most speed that the team may ask of an agent, m/s."""
    return max(corner_speed(settings), CRAWL * settings.speed), settings.top_speed
