"""Whether guidance has the authority to command: enabled, in control, and high enough."""

from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.timing import Latest
from convoy_guidance_ros.core.vehicle.autopilot_mode import MODE_TIMEOUT, Mode

CLIMB_BACK = 0.5  # m above `min_height` to resume after sinking below it, so as not to chatter
NO_COMMANDS = 'the autopilot takes no commands'


class Authority:
    """Give it each mode, and call `advance` first in every step."""

    def __init__(self, settings: GuidanceSettings) -> None:
        self.enabled = settings.enabled
        self.disabled_by = 'restarted after a crash' if settings.restarted else ''
        self.reports: Latest[Mode] = Latest(settings.max_latency)
        self.mode: Mode | None = None  # as of the last step; None if only the motion tells
        self.high_enough = settings.min_height is None
        self._last = Mode(False, wants_commands=False)
        self._has_been_high = False
        self._has_been_enabled = False

    def enable(self, on: bool, cause: str = '') -> None:
        """Enable or disable. `cause` says why, if it was not the operator's call."""
        self.enabled, self.disabled_by = on, cause

    def set_mode(self, mode: Mode, now: float) -> None:
        """Take the autopilot's mode. A landing or a disarm disables guidance."""
        last = self._last
        if self.enabled and last.armed and mode.armed is False:
            self.enable(False, 'the vehicle was disarmed')
        elif self.enabled and last.airborne and mode.airborne is False:
            self.enable(False, 'the vehicle has landed')
        self.reports.update(mode, 0.0, now)
        # What an adapter does not know, as just after its own restart, is as it was.
        self._last = mode._replace(
            armed=last.armed if mode.armed is None else mode.armed,
            airborne=last.airborne if mode.airborne is None else mode.airborne,
        )

    def advance(self, now: float, height: float, settings: GuidanceSettings) -> None:
        """Bring `mode` up to `now`, with the `height` that `min_height` applies to, m."""
        self._has_been_enabled |= self.enabled
        if settings.min_height is not None:
            margin = CLIMB_BACK if self._has_been_high and not self.high_enough else 0.0
            self.high_enough = height >= settings.min_height + margin
            self._has_been_high = self.enabled and (self._has_been_high or self.high_enough)
        self.mode = self.reports.fresh(now, MODE_TIMEOUT)
        if self.mode is None and settings.require_vehicle_mode:
            self.mode = Mode(False, 'its mode is not known', self._last.wants_commands)

    @property
    def landed(self) -> bool:
        """Whether the autopilot has said that an aircraft is on the ground."""
        return self._last.airborne is False

    @property
    def flying(self) -> bool:
        """Whether a sortie is under way: by the autopilot's word, or else since first enabled."""
        said = (each for each in (self._last.airborne, self._last.armed) if each is not None)
        return next(said, self._has_been_enabled)

    @property
    def obeying(self) -> bool:
        """Whether the vehicle takes our commands, as far as its autopilot has said."""
        return self.mode is None or self.mode.obeying

    @property
    def may_send(self) -> bool:
        """Whether any command, even a stop, is sure to disturb nothing of the autopilot's own."""
        return self.mode is None or self.mode.obeying or self.mode.wants_commands

    @property
    def delay(self) -> float:
        """The round trip to the autopilot, s, or 0 if that is not known."""
        return self.mode.delay if self.mode else 0.0
