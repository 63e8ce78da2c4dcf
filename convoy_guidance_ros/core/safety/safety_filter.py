"""Gives the command nearest to a wish that leaves an escape from every hazard."""

import math
from collections.abc import Callable, Sequence
from itertools import product

import numpy as np

from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.planar import wrap
from convoy_guidance_ros.core.safety.escapes import TURNED, escapes_after, hold_time
from convoy_guidance_ros.core.safety.hazards import Hazard, Rank
from convoy_guidance_ros.core.steering import AgentState, Command
from convoy_guidance_ros.core.vehicle.bank import corner_speed

RECOVERY = 0.15  # of the speed: how fast room can be regained, and must be if it is lacking
LATCH = 0.02  # of the turn radius: the room that a turn to the other side must gain
SPEED_COST = 4.0  # of a change of speed, as a share of cruise, against a share of the turn limit


class SafetyFilter:
    """`settings` must give the turn rate that the vehicle really makes.

    A command is safe if it can be held for a moment, and some escape is then clear of all hazards
    at once. When none is, the margins are given up first, and then the hazards themselves: each
    from the lowest rank up, and by the least.
    """

    def __init__(self) -> None:
        self.release()

    def release(self) -> None:
        """Forget what was decided about earlier commands."""
        self.acting = False  # whether it changed the last command
        self._clear: list[tuple[Rank, np.ndarray]] = []  # of each level, the wish's escapes
        self._side = 0.0  # to which it changed the turn, +1 for the left
        self._cleared, self._until = Command(math.nan, math.nan), -math.inf
        self._barred: tuple[float, float] | None = None  # since when, and on which heading
        self._long_way = 0.0  # the side of a turn the long way round, while it lasts

    def apply(
        self,
        wish: Command,
        agent: AgentState,
        hazards: Callable[[], Sequence[Hazard]],
        now: float,
        settings: GuidanceSettings,
    ) -> Command:
        """Return the command. `hazards` is called only if the wish needs a new check."""
        asked = self._unstuck(wish, agent, now, settings)
        just_cleared = 0 < self._until - now < hold_time(settings)
        if just_cleared and _distances(np.array([asked]), self._cleared, settings)[0] < 0.25:
            return asked
        ranked = sorted(hazards(), key=lambda hazard: hazard.rank)
        # On a lawful orbit the straight run along the tangent is clear, so that is tried alone.
        self.acting = bool(ranked) and not any(
            _slacks(np.array([asked]), agent, ranked, settings, count).min(axis=0).max() >= 0
            for count in (1, None)
        )
        if not self.acting:
            self._side, self._cleared, self._until = 0.0, asked, now + hold_time(settings) / 2
            return asked
        command = self._nearest(asked, agent, ranked, settings)
        self._side, self._until = np.sign(command.turn_rate - asked.turn_rate), -math.inf
        return command

    def is_acting_for(self, *ranks: Rank) -> bool:
        """Tell whether hazards of these ranks barred the last wish, or closed its last escape."""
        if not self.acting:
            return False
        these, others = (
            np.all([clear for rank, clear in self._clear if (rank in ranks) == mine], axis=0)
            for mine in (True, False)
        )
        return not these.all() and bool(others.any() or not these.any())

    def _nearest(
        self,
        wish: Command,
        agent: AgentState,
        ranked: Sequence[Hazard],
        settings: GuidanceSettings,
    ) -> Command:
        """Try the extremes, and go only as far towards the nearest safe one as an escape needs."""
        limit, side = settings.max_turn_rate, self._side or -settings.sense
        speeds = dict.fromkeys([wish.speed, corner_speed(settings), settings.top_speed])
        turn_rates = dict.fromkeys([wish.turn_rate, side * limit, -side * limit])
        # A stop comes only with a hard turn, or it would stand facing the hazard for ever.
        others = [(v, w) for v, w in product(speeds, turn_rates) if v or abs(w) == limit]
        commands = np.array(list(dict.fromkeys([wish, *others])))
        slacks = _slacks(commands, agent, ranked, settings)
        self._clear = list(zip(2 * [each.rank for each in ranked], slacks[:, 0] >= 0, strict=True))
        across = side * (commands[:, 1] - wish.turn_rate) < 0
        slacks[:, across] -= LATCH * settings.turn_radius

        spare = np.full(slacks.shape[1:], math.inf)
        for level in slacks:  # Each asks for no more than those before it leave possible.
            spare = np.minimum(spare, level - min(level[spare >= 0].max(), 0.0))
        to_go = np.where(spare >= 0, TURNED, math.tau).min(axis=1)
        spare = spare.max(axis=1)
        if spare[0] >= 0:
            return wish
        costs = _distances(commands, wish, settings) + 2 * abs(self._side) * across
        # A stop pivots towards its nearest escape. Towards the wish, it would never get away.
        costs = np.where(commands[:, 0] == 0, SPEED_COST + 1 + to_go, costs)
        best = np.where(spare >= 0, costs, math.inf).argmin()
        share = spare[0] / (spare[0] - spare[best])
        return Command(*(commands[0] + share * (commands[best] - commands[0])).tolist())

    def _unstuck(
        self, wish: Command, agent: AgentState, now: float, settings: GuidanceSettings
    ) -> Command:
        """Return the wish, or a turn the other way once a hazard that keeps abreast has barred it.

        The nearest safe command would fly beside that hazard for ever.
        """
        limit, heading = settings.max_turn_rate, agent.pose.heading
        if self._barred is None or not (
            self._long_way or (self.acting and abs(wish.turn_rate) > 0.9 * limit)
        ):
            self._barred = now, heading
        since, turned = limit * (now - self._barred[0]), abs(wrap(heading - self._barred[1]))
        if self._long_way and (wish.turn_rate * self._long_way > 0 or since > math.tau):
            self._long_way, self._barred = 0.0, None
        elif not self._long_way and since > math.pi / 2:
            self._long_way = -np.sign(wish.turn_rate) if turned < since / 4 else 0.0
            self._barred = now, heading
        return wish._replace(turn_rate=float(self._long_way * limit)) if self._long_way else wish


def _slacks(
    commands: np.ndarray,
    agent: AgentState,
    ranked: Sequence[Hazard],
    settings: GuidanceSettings,
    count: int | None = None,
) -> np.ndarray:
    """Return (levels, commands, escapes) m to spare: from each hazard, then from each margin."""
    paths = escapes_after(commands, agent, max(each.size for each in ranked), settings, count)
    regained = RECOVERY * settings.speed * (paths.times[2:-1] - paths.times[0])
    slacks = []
    for hazard in ranked:
        # Part by part, or being inside one disc would excuse entering another as deeply.
        room, imminent = hazard.room(paths), hazard.urgent - regained
        floors = np.maximum(imminent, [[hazard.least], [hazard.margin]])[:, None]
        needs = np.minimum(floors, room[:, 0, 0, :1] + regained)[:, :, None, None]
        slacks.append((room[..., 2:] - needs).min(axis=1).min(axis=-1))
    return np.stack(slacks, axis=1).reshape(-1, *paths.points.shape[:2])


def _distances(commands: np.ndarray, wish: Command, settings: GuidanceSettings) -> np.ndarray:
    scales = SPEED_COST / settings.speed, 1 / settings.max_turn_rate
    return np.abs((commands - wish) * scales).sum(axis=1)
