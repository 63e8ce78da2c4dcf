"""What to do when something is missing. docs/safety.md has the same table."""

from enum import Enum
from typing import NamedTuple

STOP_REPEATS = 10  # A stop is repeated in case one is lost, then silence frees `cmd_vel`.


class State(Enum):
    """Why guidance is doing what it does. The first that applies is the one."""

    DISABLED = 'disabled'
    NO_ODOMETRY = 'no odometry'
    NOT_OBEYING = 'not in control'
    TOO_LOW = 'too low'
    NO_AIRSPACE = 'no airspace'
    NOT_ANSWERING = 'not answering'
    OUTSIDE_FENCE = 'agent outside the geofence'
    NO_ELLIPSE = 'no ellipse'
    ORBIT_FENCED = 'ellipse crosses the geofence'
    ORBITING = 'orbiting'


class Action(Enum):
    """What goes out on `cmd_vel`."""

    STEER = 'follow the ellipse'
    HOLD = 'orbit the last ellipse, held still'
    ROUTE = 'keep to the nearest safe place, or go back inside'
    GIVE_WAY = "get out of the convoy's way"
    OFFER = 'follow the ellipse, for when the autopilot obeys'
    TRY = 'try whether it answers'
    STOP = 'zero'
    SILENT = 'silence'


# The vehicle is expected to obey these.
DRIVING = (Action.STEER, Action.HOLD, Action.ROUTE, Action.GIVE_WAY)
GIVING_WAY = (State.NO_AIRSPACE, State.NO_ELLIPSE, State.ORBIT_FENCED)
HANDS_OFF = (State.DISABLED, State.NOT_OBEYING, State.TOO_LOW)  # Someone else has the vehicle.


class Health(NamedTuple):
    """What guidance needs, in the order of the states that say it is missing."""

    enabled: bool
    odometry_fresh: bool
    obeying: bool
    high_enough: bool
    airspace_known: bool
    answering: bool
    agent_in_fence: bool
    ellipse_fresh: bool
    ellipse_in_fence: bool

    @property
    def state(self) -> State:
        """The first state that applies."""
        return _STATES[(*self, False).index(False)]


_STATES = tuple(State)


class Failsafe:
    """The state machine. It knows no clock: call `decide` once a step."""

    def __init__(self, can_stop: bool, enabled: bool = True, keep_streaming: bool = False) -> None:
        self.state = State.NO_ODOMETRY if enabled else State.DISABLED
        self.action = Action.SILENT
        self._can_stop, self._keep_streaming = can_stop, keep_streaming
        self._stops_owed = 0

    def decide(
        self,
        health: Health,
        *,
        has_pattern: bool,
        has_route: bool,
        in_the_way: bool,
        may_try: bool,
        may_send: bool,
        hands_over: bool,
    ) -> Action:
        """Move to the state that `health` implies, and return what to do in it.

        With no usable ellipse, it `has_pattern` to hold, or `has_route` to a safe place, or is
        `in_the_way` if, left alone, it would meet a hazard, or `hands_over` to its autopilot by
        falling silent. Unless it `may_send`, even a stop would fight the autopilot, so none is
        sent or owed.
        """
        self.state = state = health.state
        usable = (
            health.airspace_known
            and health.ellipse_fresh
            and (health.ellipse_in_fence or has_route)
        )
        # An aircraft that drifts out while it is probed is left to its autopilot.
        worth_trying = usable if self._can_stop else health.agent_in_fence

        if hands_over or not (may_send and health.high_enough):
            self._stops_owed *= may_send
            return self._stand_by(streaming=False)
        if state is State.ORBITING:
            self.action = Action.STEER
        elif state is State.NO_ELLIPSE and has_pattern:
            self.action = Action.HOLD
        elif state in (State.OUTSIDE_FENCE, State.NO_ELLIPSE, State.ORBIT_FENCED) and has_route:
            self.action = Action.ROUTE
        elif state in GIVING_WAY and in_the_way:
            self.action = Action.GIVE_WAY
        elif state is State.NOT_OBEYING and usable and not self._can_stop:
            self.action = Action.OFFER
        elif state is State.NOT_ANSWERING and may_try and worth_trying:
            self.action = Action.TRY
        else:
            # PX4 enters the mode that obeys, or stays in it, only while commands come.
            stays = self._keep_streaming and state is not State.DISABLED
            return self._stand_by(streaming=stays or state is State.NOT_OBEYING)
        self._stops_owed = STOP_REPEATS if self._can_stop else 0
        return self.action

    def _stand_by(self, streaming: bool) -> Action:
        if streaming and self._can_stop:
            self.action = Action.STOP
        else:
            self.action = Action.STOP if self._stops_owed else Action.SILENT
            self._stops_owed = max(0, self._stops_owed - 1)
        return self.action
