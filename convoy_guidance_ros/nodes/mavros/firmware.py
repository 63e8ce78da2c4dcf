"""Which autopilot is on the link, and what its modes are called. It needs no ROS."""

import re
from typing import Any, NamedTuple

ARDUPILOT, PX4 = 3, 12  # MAV_AUTOPILOT
# By MAV_TYPE. Whatever else flies is taken for a multicopter or a helicopter.
KINDS = {1: 'plane', 10: 'rover', 11: 'rover', 12: 'sub'} | dict.fromkeys(range(19, 26), 'plane')
NAMED_BY_MAVROS = (1, 2, 3, 10, 11, 12, 13, 14, 15)  # the types whose ArduPilot modes it knows
ARDUPILOT_MODES = {
    'copter': {
        'AUTO': 3,
        'GUIDED': 4,
        'LOITER': 5,
        'RTL': 6,
        'LAND': 9,
        'POSHOLD': 16,
        'BRAKE': 17,
        'SMART_RTL': 21,
    },
    'plane': {
        'CIRCLE': 1,
        'AUTO': 10,
        'RTL': 11,
        'LOITER': 12,
        'TAKEOFF': 13,
        'GUIDED': 15,
        'QLOITER': 19,
        'QLAND': 20,
        'QRTL': 21,
    },
    'rover': {'HOLD': 4, 'LOITER': 5, 'AUTO': 10, 'RTL': 11, 'SMART_RTL': 12, 'GUIDED': 15},
}
PX4_MODES = {
    'HOLD': 'AUTO.LOITER',
    'LOITER': 'AUTO.LOITER',
    'RTL': 'AUTO.RTL',
    'LAND': 'AUTO.LAND',
    'AUTO': 'AUTO.MISSION',
    'POSHOLD': 'POSCTL',
}
LEAST_ARDUPILOT = (4, 5)
LEAST_PX4_PLANE = (1, 18)  # Before it, a path's curvature is read with the opposite sign.


class Firmware(NamedTuple):
    """What the autopilot says of itself."""

    autopilot: int  # MAV_AUTOPILOT
    type: int  # MAV_TYPE
    version: tuple[int, ...] = ()  # major, minor and patch, once it has said

    @classmethod
    def of(cls, info: Any) -> 'Firmware':
        """Read a mavros_msgs/VehicleInfo."""
        version = tuple(info.flight_sw_version.to_bytes(4, 'big')[:3])
        return cls(info.autopilot, info.type, version if info.flight_sw_version else ())

    def __str__(self) -> str:
        name = {ARDUPILOT: 'ArduPilot', PX4: 'PX4'}.get(self.autopilot, 'an unknown autopilot')
        return ' '.join(filter(None, [name, '.'.join(map(str, self.version)), self.kind]))

    @property
    def px4(self) -> bool:
        """Whether it is PX4."""
        return self.autopilot == PX4

    @property
    def kind(self) -> str:
        """'copter', 'plane', 'rover' or 'sub'."""
        return KINDS.get(self.type, 'copter')

    @property
    def arduplane(self) -> bool:
        """Whether it is ArduPlane, on a QuadPlane too."""
        return self.autopilot == ARDUPILOT and self.kind == 'plane'

    def reverses_turns(self, on_the_wing: bool) -> bool:
        """Tell whether it is a PX4 plane, or VTOL `on_the_wing`, known to turn the wrong way."""
        return self.px4 and (self.type == 1 or on_the_wing) and () < self.version < LEAST_PX4_PLANE

    @property
    def _modes(self) -> dict[str, int]:
        return ARDUPILOT_MODES.get(self.kind, {}) if self.autopilot == ARDUPILOT else {}

    def mode_name(self, from_mavros: str) -> str:
        """Name a mode that MAVROS could only number, as it does on a helicopter or a QuadPlane."""
        numbered = re.fullmatch(r'CMODE\((\d+)\)', from_mavros)
        names = {number: name for name, number in self._modes.items()}
        return names.get(int(numbered[1]), from_mavros) if numbered else from_mavros

    def own_name(self, mode: str) -> str | None:
        """Return what this autopilot calls a `failsafe_mode`, or None if it has no such mode."""
        if self.px4:
            return mode if mode in PX4_MODES.values() else PX4_MODES.get(mode)
        return mode if mode in self._modes else None

    def mode_number(self, mode: str) -> int | None:
        """Return the number by which to ask for a mode, if MAVROS cannot ask by its name."""
        known = self.px4 or (self.type in NAMED_BY_MAVROS and mode != 'SMART_RTL')
        return None if known else self._modes[mode]
