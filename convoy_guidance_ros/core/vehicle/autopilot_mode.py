"""The autopilot's mode, as its adapter reports it to guidance."""

from typing import NamedTuple

MODE_TIMEOUT = 3.0  # s after which a mode is stale; autopilots report theirs at 1 Hz


class Mode(NamedTuple):
    """Whether the vehicle is taking our commands. An adapter may leave out all but that."""

    obeying: bool  # it is armed, in a mode such as GUIDED or OFFBOARD, and busy with nothing else
    words: str = ''  # such as 'LOITER' or 'GUIDED, taking off'
    wants_commands: bool = True  # while it does not obey, as PX4 does before it enters OFFBOARD
    armed: bool | None = None
    airborne: bool | None = None
    delay: float = 0.0  # s: the round trip to the autopilot, if that is measured
