"""What to do when something is missing. docs/safety.md has the same table."""

from enum import Enum
from typing import NamedTuple

STOP_REPEATS = 10  # A stop is repeated in case one is lost, then silence frees `cmd_vel`.


class State(Enum):
    """Why guidance is doing what it does. The first that applies is the one."""

    DISABLED = 'disabled'
    NO_ODOMETRY = 'no odometry'
    OUTSIDE_FENCE = 'agent outside the geofence'
    NO_ELLIPSE = 'no ellipse'
    ORBIT_FENCED = 'ellipse crosses the geofence'
    ORBITING = 'orbiting'


class Action(Enum):
    """What goes out on `cmd_vel`."""

    STEER = 'follow the ellipse'
    HOLD = 'orbit the last ellipse, held still'
    STOP = 'zero'
    SILENT = 'silence'


class Health(NamedTuple):
    """What guidance needs, in the order of the states that say it is missing."""

    enabled: bool
    odometry_fresh: bool
    agent_in_fence: bool
    ellipse_fresh: bool
    ellipse_in_fence: bool


class Failsafe:
    """The state machine. It knows no clock: call `decide` once a step."""

    def __init__(self, can_stop: bool, enabled: bool = True) -> None:
        self.state = State.NO_ODOMETRY if enabled else State.DISABLED
        self.action = Action.SILENT
        self._can_stop = can_stop
        self._has_orbit = False
        self._stops_owed = 0

    def decide(self, health: Health) -> Action:
        """Move to the state that `health` implies, and return what to do in it."""
        self.state = next(
            state for state, met in zip(State, (*health, False), strict=True) if not met
        )
        if self.state is State.ORBITING:
            self.action, self._has_orbit = Action.STEER, True
            self._stops_owed = STOP_REPEATS if self._can_stop else 0
        elif self._stops_owed:
            self.action = Action.STOP
            self._stops_owed -= 1
        else:
            # Whoever disabled guidance may since have flown far from the last ellipse.
            self._has_orbit &= self.state is not State.DISABLED
            only_ellipse = self.state in (State.NO_ELLIPSE, State.ORBIT_FENCED)
            holds = only_ellipse and self._has_orbit and not self._can_stop
            self.action = Action.HOLD if holds else Action.SILENT
        return self.action
