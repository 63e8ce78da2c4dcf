"""Decides from an autopilot's reports whether it is ours to command. It needs no ROS."""

import math

from convoy_guidance_ros.core.vehicle.autopilot_mode import Mode
from convoy_guidance_ros.nodes.mavros.firmware import Firmware

# By name, because MAVROS's `guided` is also true in AUTO, LOITER and RTL.
OBEYING = ('GUIDED', 'OFFBOARD')
ON_GROUND = 1  # MAV_LANDED_STATE, in which 0 is unknown
PHASES = {ON_GROUND: 'on the ground', 3: 'taking off', 4: 'landing'}
HOVERING = (1, 2, 3)  # MAV_VTOL_STATE: either transition, or multicopter


class Control:
    """Being in GUIDED is not enough: ArduPilot takes off in it, and returns to its fence in it.

    So after each change of mode, the reports that would show that must come afresh. Those that
    are not `asked_for` are awaited only once they have been received. Stamps are MAVROS's.
    """

    def __init__(self, asked_for: bool, on_the_wing: bool = False) -> None:
        self.on_the_wing = on_the_wing  # whether the profile is a fixed wing's
        self.firmware: Firmware | None = None
        self._mode, self._armed, self._changed = '', False, -math.inf
        self._landed_state = self._vtol_state = 0
        self._returning = False  # to within its fence
        self._landed_at = self._fence_at = -math.inf if asked_for else math.inf

    def set_mode(self, mode: str, armed: bool, stamp: float) -> None:
        """Take a heartbeat."""
        if (mode, armed) != (self._mode, self._armed):
            self._mode, self._armed, self._changed, self._returning = mode, armed, stamp, False

    def set_landed_state(self, landed_state: int, vtol_state: int, stamp: float) -> None:
        """Take an EXTENDED_SYS_STATE."""
        self._landed_state, self._vtol_state, self._landed_at = landed_state, vtol_state, stamp

    def set_fence(self, breached: bool, stamp: float) -> None:
        """Take whether a fence that acts is breached. The return goes on when it no longer is."""
        self._returning |= breached and stamp >= self._changed
        self._fence_at = stamp

    @property
    def mode_name(self) -> str:
        """The autopilot's mode."""
        return self.firmware.mode_name(self._mode) if self.firmware else self._mode

    @property
    def mode(self) -> Mode:
        """What to tell guidance."""
        firmware, name = self.firmware, self.mode_name
        flies = not firmware or firmware.kind in ('copter', 'plane')
        # PX4 reports a rover that stands still as landed.
        airborne = self._landed_state != ON_GROUND if flies and self._landed_state else None
        busy = self._busy_with(flies) if self._armed else 'disarmed'
        return Mode(
            obeying=name in OBEYING and not busy,
            words=f'{name}, {busy}' if busy and (name in OBEYING or not self._armed) else name,
            wants_commands=bool(firmware and firmware.px4 and not busy),
            armed=self._armed,
            airborne=airborne if firmware else None,
        )

    def _busy_with(self, flies: bool) -> str:
        """Return what our commands would disturb, or ''."""
        firmware = self.firmware
        arduplane = firmware is not None and firmware.arduplane
        if flies and self._landed_state in PHASES:
            return PHASES[self._landed_state]
        if arduplane and self._returning:
            return 'fence breached'
        if (arduplane or self.on_the_wing) and self._vtol_state in HOVERING:
            return 'hovering'
        if firmware and firmware.reverses_turns(self.on_the_wing):
            return 'firmware too old'
        if firmware and firmware.px4 and self._landed_at > -math.inf:
            return ''  # It does nothing of its own in OFFBOARD, and leaves if the commands pause.
        # Until the firmware is known, it may be any.
        awaits_fence = (arduplane or not firmware) and self._fence_at < self._changed
        return 'checking' if awaits_fence or (flies and self._landed_at < self._changed) else ''
