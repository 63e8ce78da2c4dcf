"""The failsafe's states and actions. docs/safety.md has the same table."""

from enum import Enum

STOP_REPEATS = 10  # A stop is repeated in case one is lost, then silence frees `cmd_vel`.

CANNOT_ORBIT, DETOURING = 'cannot orbit', 'detouring'  # statuses within the state ORBITING
ORDERED, RETURNING, ARRIVED = TASKED = 'under orders', 'returning', 'arrived'  # and off the orbit


class State(Enum):
    """Why guidance is doing what it does. The first that applies is the one."""

    DISABLED = 'disabled'
    NO_ODOMETRY = 'no odometry'
    NOT_OBEYING = 'not in control'
    TOO_LOW = 'too low'
    NO_ESCAPE = 'no escape'
    NO_AIRSPACE = 'no airspace'
    NOT_ANSWERING = 'not answering'
    LAW_FAILED = 'law failed'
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
GIVING_WAY = (
    State.NO_ESCAPE,
    State.NO_AIRSPACE,
    State.LAW_FAILED,
    State.NO_ELLIPSE,
    State.ORBIT_FENCED,
)
HANDS_OFF = (State.DISABLED, State.NOT_OBEYING, State.TOO_LOW)  # Someone else has the vehicle.
