"""The model of the vehicle: its estimated state, its response monitor and its turn response."""

import dataclasses

from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.planar import Pose
from convoy_guidance_ros.core.steering import STOP, AgentState, Command, heading_gain, idle
from convoy_guidance_ros.core.vehicle.airspeed_scale import AirspeedScale
from convoy_guidance_ros.core.vehicle.bank import corner_speed, level_speed
from convoy_guidance_ros.core.vehicle.ramp import limited
from convoy_guidance_ros.core.vehicle.response_monitor import ResponseMonitor
from convoy_guidance_ros.core.vehicle.state_observer import StateObserver, lagged
from convoy_guidance_ros.core.vehicle.turn_response import WEAK

SUDDEN_WIND = 0.5  # of the speed: a drift that appears so suddenly may be a fault


class VehicleModel:
    """The other stages work in achieved turn rates. This converts them to commands, and back."""

    def __init__(self, settings: GuidanceSettings) -> None:
        self.monitor = ResponseMonitor()
        self.airspeed_scale = AirspeedScale()
        self.wind = 0j  # m/s
        self.jump = 0j  # m by which its position jumped in this step
        self.sent: Command | None = None  # in the last step
        self._observer: StateObserver | None = None
        self._speed = self._time = 0.0  # m/s, after its lag, and when
        self._commanded = self._achieved = settings

    @property
    def warning(self) -> str:
        """What the operator should know, or ''."""
        weak = self.monitor.response.full < WEAK
        return "the vehicle turns much less than 'max_turn_rate' when told to" if weak else ''

    def achieved_limits(self, settings: GuidanceSettings) -> GuidanceSettings:
        """Return the settings, with the turn rate that it makes at full command."""
        achieved = settings.max_turn_rate * min(self.monitor.response.full, 1.0)
        if achieved == settings.max_turn_rate:
            return settings
        achieved = max(achieved, 1e-3)
        if settings is not self._commanded or achieved != self._achieved.max_turn_rate:
            # A lower turn limit adds no lag, so keep the heading gain.
            # The aircraft banks as steeply too, and so needs as much speed.
            level = min(level_speed(corner_speed(settings), achieved), settings.speed)
            limits = dataclasses.replace(settings, max_turn_rate=achieved, min_speed=level)
            scale = settings.gain_scale * min(heading_gain(settings) / heading_gain(limits), 2)
            self._commanded = settings
            self._achieved = dataclasses.replace(limits, gain_scale=min(scale, 2))
        return self._achieved

    def expected(self, settings: GuidanceSettings) -> Command:
        """Return what it should now be doing. With no command, it stands or flies straight."""
        if self.sent is None:
            return idle(settings)
        limit = settings.max_turn_rate
        turn_rate = limit * self.monitor.response.turn_for(self.sent.turn_rate / limit)
        return Command(self.sent.speed, turn_rate)

    def command_for(self, motion: Command, settings: GuidanceSettings) -> Command:
        """Return the allowed command that comes nearest to giving this motion."""
        limit = settings.max_turn_rate
        turn_rate = limit * self.monitor.response.command_for(motion.turn_rate / limit)
        return limited(Command(motion.speed, turn_rate), settings)

    def observe(
        self, pose: Pose, time: float, now: float, driven: bool, settings: GuidanceSettings
    ) -> AgentState:
        """Return its state at `now`. Nothing is learned unless it has been `driven` by us."""
        motion = self.expected(settings)
        if self._observer is None or not driven:
            self._observer = StateObserver(pose, time, self.wind)
            self._speed, self._time = motion.speed, now
        self._speed, mean = lagged(self._speed, motion.speed, settings.speed_lag, now - self._time)
        self._time = now
        observer = self._observer
        motion = motion._replace(speed=mean * self.airspeed_scale.value)
        observer.predict(motion, now, settings, self.monitor.lever_arm.in_use(settings))
        observer.correct(pose, time, settings, self.monitor.response.full)
        if not settings.can_stop or settings.command_frame == 'world':  # It flies.
            change = observer.state.wind - self.wind
            self.airspeed_scale.learn(observer.state, change, settings.max_turn_rate)
        self.wind, self.jump = observer.state.wind, observer.jump
        return observer.state

    def compare(self, pose: Pose, time: float, dt: float, settings: GuidanceSettings) -> None:
        """Compare its motion with the last command, which it was expected to obey."""
        monitor, before = self.monitor, self.expected(settings)
        was_probing = monitor.probe is not None
        monitor.update(self.sent or STOP, pose, time, dt, settings)
        if was_probing or monitor.probe:  # What was put down to wind may have been the fault.
            self.wind, self._observer = monitor.wind, None
        elif self._observer:
            self._observer.explain(self.expected(settings).turn_rate - before.turn_rate)

    def confirmed_wind(self, settings: GuidanceSettings) -> complex:
        """Return the wind, leaving out a sudden drift until it has been seen to be one."""
        sudden = abs(self.wind - self.monitor.wind) > SUDDEN_WIND * settings.speed
        return self.monitor.wind if sudden else self.wind
