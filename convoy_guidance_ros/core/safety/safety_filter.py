"""The safety filter: the command nearest to the nominal one that leaves a backup trajectory."""

import math
from itertools import product
from typing import NamedTuple

import numpy as np

from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.planar import wrap
from convoy_guidance_ros.core.safety.backups import TURNED, hold_time
from convoy_guidance_ros.core.safety.failsafe import DETOURING
from convoy_guidance_ros.core.safety.surroundings import Surroundings
from convoy_guidance_ros.core.steering import Command, Nominal
from convoy_guidance_ros.core.vehicle.bank import corner_speed
from convoy_guidance_ros.core.wording import Reason

LATCH = 0.02  # of the turn radius: the clearance that a turn to the other side must gain
SPEED_COST = 4.0  # of a change of speed, as a share of cruise, against a share of the turn limit
CLIMB_TIME = 3.0  # s for which a hazard's climb goes on after the filter has acted for it
TURNING_AWAY = 'the ground ahead cannot be outclimbed: turning away, and climbing'


class Safe(NamedTuple):
    """The nominal command and climb, as the filter has let them through."""

    command: Command | None = None
    climb: float = 0.0  # m/s
    guarding: bool = False  # whether it changed the command
    climbing: bool = False  # whether it changed the climb

    @property
    def reason(self) -> Reason | None:
        """Why the agent leaves the orbit, if it does so for more than a swerve."""
        return Reason(DETOURING, TURNING_AWAY) if self.climbing else None


class SafetyFilter:
    """When no command is safe, the margins are given up first, and then the hazards themselves:
    each from the lowest rank up, and by the least.
    """

    def __init__(self) -> None:
        self._climb, self._climb_from = 0.0, -math.inf  # m/s, and since when
        self._release()

    def _release(self) -> None:
        """Forget what was decided about earlier commands."""
        self._acting = False  # whether the last command was unsafe
        self._side = 0.0  # of the hard turn that it last went towards, +1 for the left
        self._cleared, self._until = Command(math.nan, math.nan), -math.inf
        self._blocked: list[tuple[float, float]] = []  # each time and heading, while it is
        self._long_way = 0.0  # the side of a turn the long way round, while it lasts

    def filter(self, nominal: Nominal, hazards: Surroundings | None) -> Safe:
        """Return what may be commanded. A stop or a probe is passed as it is."""
        if nominal.is_new:
            self._release()
        if not (nominal.guided and nominal.command and hazards):
            return Safe(nominal.command)
        now, limits = hazards.now, hazards.limits
        command = self._unblocked(nominal.command, hazards)
        just_cleared = 0 < self._until - now < hold_time(limits)
        if not (just_cleared and _distances(np.array([command]), self._cleared, limits)[0] < 0.25):
            self._acting = not hazards.is_safe(command)
            if self._acting:
                command, self._until = self._nearest(command, hazards), -math.inf
            else:
                self._side, self._cleared, self._until = 0.0, command, now + hold_time(limits) / 2
        climbing = 0 <= now - self._climb_from < CLIMB_TIME
        guarding = self._acting or bool(self._long_way)
        return Safe(command, self._climb if climbing else nominal.climb, guarding, climbing)

    def _nearest(self, nominal: Command, hazards: Surroundings) -> Command:
        """Try the extremes, and go only as far towards the nearest safe one as a backup needs."""
        limits = hazards.limits
        limit, side = limits.max_turn_rate, self._side or -limits.sense
        speeds = dict.fromkeys([nominal.speed, corner_speed(limits), limits.top_speed])
        turn_rates = dict.fromkeys([nominal.turn_rate, side * limit, -side * limit])
        # A stop comes only with a hard turn, or the vehicle would face the hazard for ever.
        others = [(v, w) for v, w in product(speeds, turn_rates) if v or abs(w) == limit]
        commands = np.array(list(dict.fromkeys([nominal, *others])))
        margins = hazards.margins(commands)
        self._note_climb(nominal, margins[:, 0] >= 0, hazards)
        across = side * commands[:, 1] <= -limit
        margins[:, across] -= LATCH * limits.turn_radius

        least = np.full(margins.shape[1:], math.inf)
        for level in margins:  # Each asks for no more than those before it leave possible.
            least = np.minimum(least, level - min(level[least >= 0].max(), 0.0))
        to_go = np.where(least >= 0, TURNED, math.tau).min(axis=1)
        least = least.max(axis=1)
        costs = _distances(commands, nominal, limits) + np.where(across, 2 * abs(self._side), 0)
        # A stop pivots towards its nearest backup. Towards the nominal, it would never get away.
        costs = np.where(commands[:, 0] == 0, SPEED_COST + 1 + to_go, costs)
        best = 0 if least[0] >= 0 else np.where(least >= 0, costs, math.inf).argmin()
        self._side = np.trunc(commands[best, 1] / limit).clip(-1, 1)
        share = least[0] / (least[0] - least[best]) if best else 0.0
        return Command(*(commands[0] + share * (commands[best] - commands[0])).tolist())

    def _note_climb(self, nominal: Command, clear: np.ndarray, hazards: Surroundings) -> None:
        """Start a climb if the hazards that ask for one closed the nominal command's last backup.

        `clear` is (levels, backups): whether each of its backups keeps that level.
        """
        climbs = np.array(2 * [hazard.climb for hazard in hazards.ranked])
        these, others = clear[climbs > 0].all(axis=0), clear[climbs == 0].all(axis=0)
        if (not these.all() and (others.any() or not these.any())) or hazards.needs_height(
            nominal
        ):
            self._climb, self._climb_from = float(climbs.max()), hazards.now

    def _unblocked(self, nominal: Command, hazards: Surroundings) -> Command:
        """If a hazard alongside blocks the commanded turn, return a turn the other way.

        The nearest safe command would fly beside that hazard for ever.
        """
        limit, heading, now = hazards.limits.max_turn_rate, hazards.agent.pose.heading, hazards.now
        if not (self._long_way or (self._acting and abs(nominal.turn_rate) > 0.9 * limit)):
            self._blocked = []
        self._blocked.append((now, heading))
        since = limit * (now - self._blocked[0][0])
        if self._long_way and (nominal.turn_rate * self._long_way > 0 or since > math.tau):
            self._long_way, self._blocked = 0.0, []
        elif not self._long_way and since > math.pi / 2:
            swing = np.ptp([wrap(each - heading) for _, each in self._blocked])
            self._long_way = -math.copysign(1, nominal.turn_rate) if swing < since / 4 else 0.0
            self._blocked = [(now, heading)]
        return nominal._replace(turn_rate=self._long_way * limit) if self._long_way else nominal


def _distances(commands: np.ndarray, nominal: Command, limits: GuidanceSettings) -> np.ndarray:
    scales = SPEED_COST / limits.speed, 1 / limits.max_turn_rate
    return np.abs((commands - nominal) * scales).sum(axis=1)
