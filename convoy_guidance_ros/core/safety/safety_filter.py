"""Changes a command only when, after it, no escape keeps out of the discs and in the fence."""

import math

import numpy as np

from convoy_guidance_ros.core.geofence import Geofence
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.planar import Pose, clip, unit
from convoy_guidance_ros.core.safety.escapes import SIDES, STEP, TURNED, Escapes, Hazards
from convoy_guidance_ros.core.steering import AgentState, Command

LOYALTY = 0.02  # of the turn radius: what an escape on the side already chosen is worth
CUSTOM = 0.3  # of the turn radius: what turning as the teammates will is worth
SPEED_COST = 0.02  # of the turn radius: what a change of speed must gain
ON_ORBIT = 0.1  # s of travel: with a smaller margin the agent is on the orbit, inside the fence
FENCE_ROOM = 0.1  # of the turn radius: less than an orbit has
FENCED = slice(0, 17)  # the points of an escape that should be inside the fence: a half turn


class SafetyFilter:
    """`settings` must give the turn rate that the vehicle really makes.

    A command is safe if it can be held for a moment, and an escape is then still clear. On a
    lawful orbit the straight run along the tangent is one, so the search is seldom needed.
    """

    def __init__(self, fence: Geofence) -> None:
        self.side = 0  # of the escape that it is steering for, +1 to the left
        self.acting = False  # whether it changed the last command
        self.overstepped_until = -math.inf  # s: when it should be back inside the fence
        self._fence = fence
        self._cleared, self._until = Command(math.nan, math.nan), -math.inf

    def has_cleared(self, wish: Command, now: float, settings: GuidanceSettings) -> bool:
        """Tell whether much the same command was found to be safe a moment ago."""
        return (
            0 < self._until - now < _hold(settings)
            and abs(wish.turn_rate - self._cleared.turn_rate) < 0.25 * settings.max_turn_rate
            and abs(wish.speed - self._cleared.speed) < 0.05 * settings.speed
        )

    def release(self) -> None:
        """Note that there is nothing to keep out of, or that the discs have jumped."""
        self.side, self.acting, self._until = 0, False, -math.inf

    def clear_ahead(self, agent: AgentState, hazards: Hazards, settings: GuidanceSettings) -> bool:
        """Tell whether flying straight on keeps out of the discs, for as long as escapes last."""
        velocity, span = settings.speed * unit(agent.pose.heading), _span(hazards, settings)
        return bool(hazards.gaps(0j, velocity, 0.0, span).min() >= 0)

    def keep_out(
        self,
        wish: Command,
        agent: AgentState,
        hazards: Hazards,
        margin: float,
        now: float,
        settings: GuidanceSettings,
        in_step: bool = False,
    ) -> Command:
        """Return the safe command nearest to `wish`, or failing that the least unsafe.

        `margin` is added to every radius, for what the prediction leaves out. Aircraft `in_step`
        all favour one side, as on a roundabout, for two that turn as mirror images may meet.
        """
        hazards = hazards._replace(radii=hazards.radii + margin)
        lag, hold, limit = settings.turn_lag, _hold(settings), settings.max_turn_rate
        span = _span(hazards, settings)
        start = Pose(0j, agent.pose.heading).after_arc(agent.speed * lag, agent.turn_rate * lag)
        slacks = self._slacks(wish, start, agent, hazards, margin, settings)
        if min(slacks.values()) >= 0:
            self.release()
            self._cleared, self._until = wish, now + hold / 2
            return wish

        def best(speeds: tuple[float, float], fenced: bool) -> tuple[float, Command]:
            escapes = Escapes.starting(start, lag, speeds, limit, span)
            bonus = LOYALTY * settings.turn_radius * ((self.side or -settings.sense) == SIDES)
            if in_step and not settings.can_stop:
                bonus += CUSTOM * settings.turn_radius * (-settings.sense == SIDES)
            if fenced:
                bonus += self._fence_bonus(escapes, agent, 0.0)
            index, slack = escapes.best(hazards, settings.speed, bonus, skip=1)
            turn_rate = float(SIDES[index] * limit)
            command = Command(speeds[0] if turn_rate else speeds[1], turn_rate)
            return (slack if bonus[index] > -math.inf else -math.inf), command

        # Steer first. Change speed only if that would use up half of the margin, and cross the
        # fence only to save the standoff itself.
        for fenced, slack in slacks.items():
            if slack >= 0:
                self.release()
                return wish
            spare, escape = best((wish.speed, wish.speed), fenced)
            command = _blend(wish, slack, escape, spare, 0.0)
            if spare < -margin / 2:
                more, other = max(best(speeds, fenced) for speeds in _other_speeds(settings))
                if more > spare + SPEED_COST * settings.turn_radius:
                    command, spare = _blend(escape, spare, other, more, -margin / 2), more
                    escape = other
            if spare >= -margin:
                break
            if fenced and spare > -math.inf:
                self.overstepped_until = now + 2 * math.tau / limit
        self.side, self.acting, self._until = int(np.sign(escape.turn_rate)), True, -math.inf
        return Command(command.speed, clip(command.turn_rate, limit))

    def _slacks(
        self,
        wish: Command,
        start: Pose,
        agent: AgentState,
        hazards: Hazards,
        margin: float,
        settings: GuidanceSettings,
    ) -> dict[bool, float]:
        """Return the best escape's slack after the wish, by whether it must stay in the fence."""
        hold, span = _hold(settings), _span(hazards, settings)
        held = start.after_arc(wish.speed * hold, (wish.turn_rate + agent.turn_bias) * hold)
        time, speeds = settings.turn_lag + hold, (wish.speed, wish.speed)
        clear = hazards.gaps(held.position, wish.speed * unit(held.heading), time, span).min() >= 0
        fenced, on_orbit = self._near_fence(agent, settings), margin <= ON_ORBIT * wish.speed
        if clear and (on_orbit or not fenced):
            return {False: 0.0}
        escapes = Escapes.starting(held, time, speeds, settings.max_turn_rate, span)
        slack = 0.0 if clear else escapes.best(hazards, settings.speed)[1]
        if not fenced or (on_orbit and slack >= 0):
            return {False: slack}
        bonus = self._fence_bonus(escapes, agent, FENCE_ROOM * settings.turn_radius)
        index, inside = escapes.best(hazards, settings.speed, bonus)
        # Half an escape is of no use against the fence, so there is then no blending.
        barred = bonus[index] < 0 or inside < min(slack, 0.0) - 1e-6
        return {True: -math.inf if barred else inside, False: slack}

    def _near_fence(self, agent: AgentState, settings: GuidanceSettings) -> bool:
        """Tell whether an escape could reach the fence."""
        time = settings.turn_lag + _hold(settings) + TURNED[-1] / settings.max_turn_rate
        reach = (settings.top_speed + abs(agent.wind)) * time
        return self._fence.room(agent.pose.position) < reach

    def _fence_bonus(self, escapes: Escapes, agent: AgentState, room: float) -> np.ndarray:
        """Return (escapes,): 0 for each that keeps `room` m inside the fence, or else -inf."""
        ground = escapes.points[:, FENCED] + agent.wind * escapes.times[FENCED]
        rooms = self._fence.rooms(agent.pose.position + ground).min(axis=1)
        return np.where(rooms >= room, 0.0, -math.inf)


def _hold(settings: GuidanceSettings) -> float:
    """Return for how long a command is taken to be held, s."""
    return max(STEP / settings.max_turn_rate, 2 * settings.period)


def _span(hazards: Hazards, settings: GuidanceSettings) -> float:
    """Return how far ahead to look, s: the longest turn, and then enough to step aside."""
    return float(TURNED[-1] / settings.max_turn_rate + hazards.radii.max() / settings.speed)


def _other_speeds(settings: GuidanceSettings) -> set[tuple[float, float]]:
    """Return speeds for the turn and the run: slow to turn tightly, and fast to get away."""
    least, top = settings.min_speed, settings.top_speed
    return {(least, least), (least, top), ((least + settings.speed) / 2, top), (top, top)}


def _blend(wish: Command, slack: float, escape: Command, spare: float, goal: float) -> Command:
    """Go only as far from the wish towards the escape as brings the slack up to `goal`."""
    share = (goal - slack) / (spare - slack) if spare > goal and slack > -math.inf else 1.0
    return Command(*(old + share * (new - old) for old, new in zip(wish, escape, strict=True)))
