"""The autopilot's mode, as its adapter reports it to guidance."""

from typing import NamedTuple

MODE_TIMEOUT = 3.0  # s without word, after which only the motion tells; autopilots speak at 1 Hz


class Mode(NamedTuple):
    """Whether the vehicle is taking our commands."""

    obeying: bool  # it is armed, and in a mode such as GUIDED or OFFBOARD
    words: str = ''  # such as 'LOITER' or 'GUIDED, disarmed'
