"""The layer that spaces the agents evenly in time, by speed, and apart in space, by lanes."""

import math
from collections import deque
from statistics import fmean

import numpy as np

from convoy_guidance_ros.core import pace
from convoy_guidance_ros.core.discs import Discs
from convoy_guidance_ros.core.ellipse import Ellipse
from convoy_guidance_ros.core.geofence import Geofence
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.planar import shorten
from convoy_guidance_ros.core.steering import AgentState, Command
from convoy_guidance_ros.core.supervision.escapes import Hazards
from convoy_guidance_ros.core.team.brake import brake
from convoy_guidance_ros.core.team.landmarks import Landmarks
from convoy_guidance_ros.core.team.lane import ROOM, Lane, berth, exile, widened
from convoy_guidance_ros.core.team.overtaking import Overtaking
from convoy_guidance_ros.core.team.presence import Guess, Presence
from convoy_guidance_ros.core.team.roster import Roster
from convoy_guidance_ros.core.team.timetable import Timetable
from convoy_guidance_ros.core.team.whereabouts import Whereabouts

# Times are in units of 1 / `max_turn_rate`.
PLAN_TIME = 0.1  # between plans
CLOSING_TIME = 2.5  # the time constant of the spacing
BEND_TIME = 3.0  # how far ahead a bend limits the speed

TURN_SHARE = 0.95  # of the turn limit: the most that hurrying may ask for in a bend
CRAWL = 0.4  # of cruise speed: the least that is asked, however low `min_speed` is
GLANCE = 0.5  # s over which the velocity is taken of an agent that we do not drive


class Team:
    """Call `look` in every step, and `keep_place` while steering round the orbit."""

    def __init__(self, name: str, fence: Geofence, settings: GuidanceSettings) -> None:
        self.roster = Roster(name, settings.max_latency)
        self.speed: float | None = None  # m/s for the law to fly, if there is anyone to space by
        self.widening = 0.0  # m that the whole group flies outside the ellipse, to have room
        self.cramped = False  # whether the fence denies it that room
        self._fence, self._lane, self._whereabouts = fence, Lane(), Whereabouts(self.roster)
        self._overtaking = Overtaking()
        self._now, self._planned, self._period = 0.0, -math.inf, math.inf
        self._fixes: deque[tuple[float, complex]] = deque(maxlen=round(GLANCE * settings.rate) + 2)
        self._preferred = settings.speed
        self._on_base = 0.0  # when it was last not waiting in an outer lane

    @property
    def lane(self) -> float:
        """The metres outside the ellipse that the agent is making for."""
        return self._lane.wanted

    def look(
        self,
        now: float,
        orbit: Orbit | None,
        discs: Discs | None,
        wind: complex,
        settings: GuidanceSettings,
    ) -> None:
        """Move on to `now`, with the orbit and the discs if they are live."""
        roster, self._now = self.roster, now
        roster.landmarks = Landmarks(now, orbit, discs)
        roster.count(
            now, settings.sense, settings.teammate_timeout, settings.teammate_memory, self._period
        )
        self._whereabouts.look(now, orbit, wind, settings)

    def watch(self, position: complex, time: float) -> None:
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
        landmark, mark = self.roster.landmarks.first()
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
            hears=frozenset(self.roster.heard),
            misses=self._whereabouts.missed(),
        )

    def hazards(self, agent: AgentState, settings: GuidanceSettings) -> list[Hazards]:
        """Return the discs for the guard: round those that are heard, and then round guesses."""
        known = self._whereabouts
        kinds = known.heard(self.roster.heard, settings), known.guessed(settings)
        return [_discs(each, agent, settings) for each in kinds if each]

    def keep_behind(
        self, wish: Command, agent: AgentState, dt: float, settings: GuidanceSettings
    ) -> Command:
        """Return the wish, changed so that it does not race any that is outside our group."""
        known, roster = self._whereabouts, self.roster
        others = [name for name in roster.heard if name not in roster.group]
        if not (strays := known.heard(others, settings) + known.guessed(settings)):
            self._overtaking = Overtaking()
            return wish
        discs, slowest = _discs(strays, agent, settings), speed_limits(settings)[0]
        return self._overtaking.avoid(wish, agent, discs, slowest, dt, settings)

    def brake(self, command: Command, agent: AgentState, settings: GuidanceSettings) -> Command:
        """Return the command, slowed for the teammates that are heard, if the agent can stop."""
        if not (settings.can_stop and self.roster.heard):
            return command
        mates = [self.roster.teammates[name] for name in self.roster.heard]
        others = [
            m.presence.position + (self._now - m.heard.time) * m.presence.velocity for m in mates
        ]
        return brake(command, agent, others, settings)

    def keep_place(
        self, orbit: Orbit, agent: AgentState, dt: float, settings: GuidanceSettings
    ) -> Orbit:
        """Set `speed`, and return the orbit of our lane."""
        if not (self.roster.teammates or self._lane.wanted or self.speed):
            self._preferred = settings.speed
        elif not 0 <= self._now - self._planned < PLAN_TIME / settings.max_turn_rate:
            self._planned = self._now
            self._plan(orbit, agent, settings)
        return self._lane.follow(orbit, dt, settings)

    def _plan(self, orbit: Orbit, agent: AgentState, settings: GuidanceSettings) -> None:
        roster, drift, room = self.roster, orbit.velocity - agent.wind, ROOM * berth(settings)
        group = [roster.teammates[name] for name in roster.group]
        base = self.widening + roster.lane * exile(settings)
        ellipse = widened(orbit, base).ellipse
        self._preferred = team_speed(ellipse, drift, settings)
        team = [self.presence(agent, True, True, settings), *(mate.presence for mate in group)]
        slowest, fastest = max(each.slowest for each in team), min(each.fastest for each in team)
        common = min(max(fmean(each.preferred for each in team), slowest), fastest)
        table = Timetable(ellipse, drift, common, settings.sense)
        self._period = table.period

        # Widening by d lengthens the rim by 2 pi d, and each gap by its share of that.
        short = room - table.least_gap(len(team)) if group else -self.widening * math.tau
        self.widening = max(self.widening + short * len(team) / math.tau / 2, 0.0)
        allowed = max(self._fence.room_around(orbit.ellipse) - settings.turn_radius / 4, 0.0)
        self.cramped, self.widening = self.widening > allowed, min(self.widening, allowed)

        ages = np.array([0.0] + [self._now - mate.heard.time for mate in group])
        positions, velocities = np.array([(each.position, each.velocity) for each in team]).T
        shares, outside = table.locate(positions + ages * velocities)
        ahead, passing = (shares[1:] - shares[0]) % 1, table.passing_at(shares[0])

        # Give way, outwards, to any that is too near and further in, or level and named first.
        gaps = ((ahead + 0.5) % 1 - 0.5) * table.period  # s
        # It waits for a gap that will do on the slow side of the lap, but for half a lap at most.
        patient = self._now - self._on_base < table.period / 2
        near = berth(settings) / (table.passing.min() if patient else passing)  # s
        if outside[0] < room / 4 or outside[0] > len(team) * room:
            self._on_base = self._now
        above = outside[0] - outside[1:]
        arrival = np.clip(above - room, 0, 3 * room) / settings.speed  # s
        first = np.array([name < roster.name for name in roster.group], bool)
        along = np.minimum(np.maximum(gaps, -gaps - arrival).clip(0) / near, 1)
        yields = (along < 1) & (above > np.where(first, -room, room) / 4)
        # It slides round the other, for a whole lane out it could never draw ahead.
        lanes = (np.array([each.lane for each in team[1:]]) + room * np.sqrt(1 - along**2))[yields]
        wanted = min(lanes.max(initial=base), base + len(group) * room, allowed)
        self._lane.choose(float(wanted), base + float(outside[0]))

        # With the order kept, this is how far behind its place in the best even spacing it is.
        late = float((ahead - 0.5).sum()) / len(team) * table.period  # s
        hurry = late * settings.max_turn_rate / CLOSING_TIME * passing
        bend_time = BEND_TIME / settings.max_turn_rate
        turn_rate = TURN_SHARE * settings.max_turn_rate
        flyable = max(table.flyable_speed(shares[0], bend_time, turn_rate), common)
        speed = max(min(common + hurry, flyable), min(abs(drift) / pace.MOST_DRIFT, common))
        self.speed = (
            min(max(speed, team[0].slowest), team[0].fastest) if group or roster.lane else None
        )


def _discs(places: list[Guess], agent: AgentState, settings: GuidanceSettings) -> Hazards:
    positions, velocities, doubts = np.array(places).T
    return Hazards(
        positions - agent.pose.position, velocities - agent.wind, doubts.real + berth(settings)
    )


def team_speed(ellipse: Ellipse, drift: complex, settings: GuidanceSettings) -> float:
    """Return the speed that an agent prefers in a team, m/s: cruise, once the bends allow it.

    Alone it may slow down to orbit tighter. A team is for passing often, and to keep its spacing
    it must be able to slow down as well as to hurry.
    """
    speeds = [pace.lap_speed(ellipse, drift, settings), settings.speed]
    if speeds[0] >= settings.speed:
        return speeds[0]
    hardest = [pace.hardest_turn(ellipse, drift, speed) for speed in speeds]
    return float(np.interp(TURN_SHARE * settings.max_turn_rate, hardest, speeds))


def speed_limits(settings: GuidanceSettings) -> tuple[float, float]:
    """Return the least and the most speed that the team may ask of an agent, m/s."""
    return max(settings.min_speed, CRAWL * settings.speed), settings.top_speed
