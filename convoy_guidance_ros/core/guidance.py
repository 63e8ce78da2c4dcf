"""From the orbit and the agent's odometry to a command that is safe to send."""

import math
from collections.abc import Callable

from convoy_guidance_ros.core.discs import Discs
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.failsafe import Action, Failsafe, Health, State
from convoy_guidance_ros.core.feedforward_law import FeedforwardLaw, drift_speed
from convoy_guidance_ros.core.geofence import Geofence
from convoy_guidance_ros.core.observer import Observer
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.pace import slowest_speed
from convoy_guidance_ros.core.paper_law import PaperLaw
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.planar import Pose, check_position, clip
from convoy_guidance_ros.core.steering import STOP, Command, Law
from convoy_guidance_ros.core.supervision.ability import Ability
from convoy_guidance_ros.core.supervision.mode import MODE_TIMEOUT, Mode
from convoy_guidance_ros.core.timing import Latest

LAWS: dict[str, Callable[[], Law]] = {'feedforward': FeedforwardLaw, 'paper': PaperLaw}
FENCE_MARGIN = 0.25  # of the turn radius: room for tracking error between orbit and fence
CANNOT_ORBIT = 'cannot orbit'
CAUGHT_UP = 0.9  # drift over top speed that ends it: below 1, so that the status does not flicker


class Guidance:
    """Give it odometry and orbits as they arrive, and call `step` at `settings.rate`.

    `settings` and `enabled` may be replaced between calls. `make_law` stands in for the law that
    the settings name.
    """

    def __init__(
        self, settings: GuidanceSettings, make_law: Callable[[], Law] | None = None
    ) -> None:
        self.settings = settings
        self.enabled = settings.enabled
        self.failsafe = Failsafe(settings.can_stop, settings.enabled)
        self.odometry: Latest[Pose] = Latest(settings.max_latency)
        self.ellipse: Latest[Orbit] = Latest(settings.max_latency)
        self.discs: Latest[Discs] = Latest(settings.max_latency)
        self.mode: Latest[Mode] = Latest(settings.max_latency)
        self.orbit: Orbit | None = None  # the one last steered by
        self.saturated = False  # whether the law wished to turn faster than the limit
        self.wind = 0j  # m/s

        self._make_law = make_law or LAWS[settings.law]
        self._law = self._make_law()
        self._fence = Geofence(settings.geofence)
        self._observer: Observer | None = None
        self._command = self._fade_from = STOP
        self._fade = 0.0  # from 0, when steering starts, to 1
        self._outrun = False
        self._now = -math.inf

    def take_odometry(self, pose: Pose, stamp: float, now: float) -> None:
        """Take the agent's pose, or raise InputError to say why it is skipped."""
        check_position(pose.position)
        if not math.isfinite(pose.heading):
            raise InputError('heading is not finite')
        self.odometry.take(pose, stamp, now)

    def take_orbit(self, orbit: Orbit, stamp: float, now: float) -> None:
        """Take the orbit to follow, or raise InputError to say why it is skipped."""
        self.ellipse.take(orbit, stamp, now)

    def take_discs(self, discs: Discs, stamp: float, now: float) -> None:
        """Take the discs to keep out of, or raise InputError. Guidance also works with none."""
        self.discs.take(discs, stamp, now)

    def take_mode(self, mode: Mode, now: float) -> None:
        """Take word from the vehicle's autopilot. Guidance also works with none."""
        self.mode.take(mode, 0.0, now)

    def step(self, now: float) -> Command | None:
        """Return the command for `now`, or None when nothing should be sent."""
        settings = self.settings
        dt, self._now = now - self._now, now
        if not 0 <= dt <= settings.input_timeout:  # The clock jumped, or we were held up.
            self._observer, dt = None, 0.0

        # Stale a step early, so that the failsafe has acted by the timeout.
        fresh_for = settings.input_timeout - 1.5 * settings.period
        pose = self.odometry.fresh(now, fresh_for)
        orbit = self.ellipse.fresh(now, fresh_for)
        if orbit:
            orbit = orbit.after(now - self.ellipse.time)

        previous = self.failsafe.action
        action = self.failsafe.decide(self._health(pose, orbit))
        if action is Action.STEER:
            self.orbit = orbit
        elif action is Action.HOLD and self.orbit:
            self.orbit = Orbit(self.orbit.ellipse)
        if action in (Action.STOP, Action.SILENT) or not (pose and self.orbit):
            self._observer, self.saturated = None, False
            return STOP if action is Action.STOP else None

        if self._observer is None:
            self._observer = Observer(pose, self.odometry.time, self.wind)
            self._command = STOP if settings.can_stop else Command(settings.speed, 0.0)
        if action is not previous or dt == 0:
            self._law, self._fade_from, self._fade = self._make_law(), self._command, 0.0
        self._observer.predict(self._command, now, settings)
        self._observer.correct(pose, self.odometry.time, settings)
        self.wind = self._observer.state.wind
        available = settings.speed if settings.law == 'paper' else settings.top_speed
        drift = drift_speed(self.orbit, self.wind)
        self._outrun = drift >= available * (CAUGHT_UP if self._outrun else 1)
        wish = self._law.steer(self.orbit, self._observer.state, dt, settings)
        self._command = self._limited(wish)
        return self._command

    def _health(self, pose: Pose | None, orbit: Orbit | None) -> Health:
        # Twice the margin to come back, so that an orbit grazing the fence does not stop and go.
        fenced = self.failsafe.state is State.ORBIT_FENCED
        margin = FENCE_MARGIN * self.settings.turn_radius * (2 if fenced else 1)
        return Health(
            enabled=self.enabled,
            odometry_fresh=pose is not None,
            agent_in_fence=pose is not None and self._fence.room(pose.position) >= 0,
            ellipse_fresh=orbit is not None,
            ellipse_in_fence=orbit is not None
            and self._fence.room_around(orbit.ellipse) >= margin,
        )

    def _limited(self, wish: Command) -> Command:
        """Fade in from the last command sent, and keep within the vehicle's limits."""
        settings, start = self.settings, self._fade_from
        if not all(map(math.isfinite, wish)):
            raise FloatingPointError(f'the law gave {wish}')
        self._fade = min(1.0, self._fade + 1 / max(1.0, settings.resume_time * settings.rate))
        self.saturated = abs(wish.turn_rate) > settings.max_turn_rate
        turn_rate = clip(wish.turn_rate, settings.max_turn_rate)
        speed = start.speed + self._fade * (wish.speed - start.speed)
        turn_rate = start.turn_rate + self._fade * (turn_rate - start.turn_rate)
        return Command(
            min(max(speed, settings.min_speed), settings.top_speed),
            clip(turn_rate, settings.max_turn_rate),
        )

    @property
    def ability(self) -> Ability:
        """What the vehicle really does, for encirclement to size the orbit by."""
        settings = self.settings
        slowest = slowest_speed(settings) if isinstance(self._law, FeedforwardLaw) else 0.0
        return Ability(settings.max_turn_rate, 0.0, self.wind, settings.sense, slowest)

    @property
    def warnings(self) -> list[str]:
        """What is wrong that is no failsafe, in words."""
        return []

    @property
    def cause(self) -> str:
        """Why the status is not 'orbiting', in words, where the status alone does not say."""
        mode = self.mode.fresh(self._now, MODE_TIMEOUT)
        return f'the autopilot is in {mode.words}' if mode and not mode.obeying else ''

    @property
    def status(self) -> str:
        """The failsafe's state in words, or 'cannot orbit' if convoy and wind outrun the agent."""
        state = self.failsafe.state
        return CANNOT_ORBIT if state is State.ORBITING and self._outrun else state.value
