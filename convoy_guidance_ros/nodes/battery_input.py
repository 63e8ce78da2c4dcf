"""Reads a topic that may carry several batteries, as MAVROS's does."""

from sensor_msgs.msg import BatteryState

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.nodes.inputs import Last

TIMEOUT = 10.0  # s, after which a battery that is no longer reported is forgotten


class Batteries:
    """They are told apart by `location`, and the emptiest counts."""

    def __init__(self) -> None:
        self._shares: dict[str, Last[float]] = {}

    def read(self, message: BatteryState) -> float:
        """Return the share that is left, or raise InputError. MAVROS's "unknown" is -0.01."""
        shares = {at: last for at, last in self._shares.items() if last.fresh is not None}
        if message.percentage > 1:
            raise InputError(f"'percentage' must be from 0 to 1, not {message.percentage:g}")
        if message.percentage >= 0:
            shares.setdefault(message.location, Last(TIMEOUT)).keep(message.percentage)
        if not shares:
            raise InputError("its 'percentage' is unknown: set up the battery monitor")
        self._shares = shares
        return min(last.value or 0.0 for last in shares.values())
