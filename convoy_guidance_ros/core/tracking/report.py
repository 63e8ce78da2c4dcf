"""One report of a target: the tracker's measurement."""

import math
from typing import NamedTuple

EXACT = 1e-6  # m^2: the variance to state for a position with no error, as 0 is unknown


class Report(NamedTuple):
    """What a target says of itself.

    Senders disagree on the frame of a twist, and some leave it empty, so it is offered both ways
    and used only while it predicts the positions better than they predict themselves.
    """

    stamp: float  # s on the sender's clock, or 0
    position: complex  # m
    body_twist: complex = 0j  # m/s in our frame, if the twist is in the child frame; 0 is absent
    world_twist: complex = 0j  # m/s in our frame, if the twist is in the header's frame
    variance: float = 0.0  # m^2 of the position along its worst axis, as stated; 0 is unknown
    height: float = math.nan  # m: z in our frame
