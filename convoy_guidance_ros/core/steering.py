"""What every steering law takes and gives."""

from typing import Any, NamedTuple, Protocol

from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.planar import Pose, unit
from convoy_guidance_ros.core.wording import Reason

UNTOLD_LAG = 0.7  # s: the gain stays low enough for this much, whatever `turn_lag` says


class Command(NamedTuple):
    """What the vehicle is asked to do."""

    speed: float  # m/s
    turn_rate: float  # rad/s, positive to the left


class PlannedCommand(Command):
    """The command of a law that flies the speeds which its orbit plans, and may slow down.

    For any other law the orbit is sized for cruise speed, and a team's speed replaces the law's.
    """


STOP = Command(0.0, 0.0)


def idle(settings: GuidanceSettings) -> Command:
    """Return what a vehicle does when it is left alone."""
    return STOP if settings.can_stop else Command(settings.speed, 0.0)


class Nominal(NamedTuple):
    """What is to be commanded if the safety filter allows it."""

    command: Command | None = None
    climb: float = 0.0  # m/s
    guided: bool = False  # whether it is a motion to make, and not a stop or a probe
    is_new: bool = False  # whether it does not follow on from the last
    saturated: bool = False  # whether the law asked for a faster turn than the vehicle can make
    reason: Reason | None = None  # why the law has failed, if it has
    follows_plan: bool = True  # until the law has given a command that is no `PlannedCommand`


class AgentState(NamedTuple):
    """All that is known of the agent now."""

    measured: Pose  # as last reported
    pose: Pose  # filtered, and brought up to now
    speed: float  # m/s, as last commanded
    turn_rate: float  # rad/s
    turn_bias: float  # rad/s that it turns beyond what it is told
    wind: complex  # m/s that it moves beyond what it is told

    @property
    def arm(self) -> complex:
        """The metres from the axle to the point of its poses: ahead + i left."""
        return getattr(self, '_arm', 0j)

    @property
    def speed_scale(self) -> float:
        """The airspeed that the vehicle flies, over the one that it is commanded."""
        return getattr(self, '_speed_scale', 1.0)

    def with_arm(self, arm: complex) -> 'AgentState':
        """Return the same six fields, carrying `arm`."""
        return self._carrying(_arm=arm) if arm != self.arm else self

    def with_speed_scale(self, scale: float) -> 'AgentState':
        """Return the same six fields, carrying `speed_scale`."""
        return self._carrying(_speed_scale=scale)

    def _carrying(self, **extras: Any) -> 'AgentState':
        state = _AnnotatedState(*self)
        vars(state).update(getattr(self, '__dict__', {}), **extras)
        return state

    @property
    def velocity(self) -> complex:
        """The velocity over the ground, m/s."""
        return (self.speed + 1j * self.turn_rate * self.arm) * unit(self.pose.heading) + self.wind

    def pose_after(self, seconds: float) -> Pose:
        """Extrapolate along the present turn, forwards or back."""
        position, heading = self.pose.after_arc(self.speed * seconds, self.turn_rate * seconds)
        position += swing(self.arm, self.pose.heading, self.turn_rate * seconds)
        return Pose(position + self.wind * seconds, heading)


class _AnnotatedState(AgentState):
    """Holds the rest outside the tuple, which must still unpack into six."""

    def _replace(self, **fields: Any) -> Any:
        return AgentState(*self)._replace(**fields)._carrying(**vars(self))


def swing(arm: complex, heading: float, turn: float) -> complex:
    """Return how far a turn from `heading` moves a point at `arm` from the axle, m."""
    return arm and arm * (unit(heading + turn) - unit(heading))


def heading_gain(settings: GuidanceSettings) -> float:
    """Return how fast a heading error is removed, 1/s.

    A third of a radian asks for the full turn rate, unless lag or the step rate allow less.
    """
    slowest_part = max(settings.turn_lag, UNTOLD_LAG) + 5 * settings.period
    return settings.gain_scale * min(3 * settings.max_turn_rate, 1.5 / slowest_part)


class Law(Protocol):
    """A way to steer onto an orbit."""

    def steer(
        self, orbit: Orbit, agent: AgentState, dt: float, settings: GuidanceSettings
    ) -> Command:
        """Return the nominal command, `dt` seconds after the last. Guidance limits it."""
