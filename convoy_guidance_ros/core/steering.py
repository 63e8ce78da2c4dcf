"""What every steering law takes and gives."""

from typing import NamedTuple, Protocol

from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.planar import Pose, unit

UNTOLD_LAG = 0.7  # s: the gain stays low enough for this much, whatever `turn_lag` says


class Command(NamedTuple):
    """What the vehicle is asked to do."""

    speed: float  # m/s
    turn_rate: float  # rad/s, positive to the left


STOP = Command(0.0, 0.0)


class AgentState(NamedTuple):
    """All that is known of the agent now."""

    measured: Pose  # as last reported
    pose: Pose  # filtered, and brought up to now
    speed: float  # m/s, as last commanded
    turn_rate: float  # rad/s
    turn_bias: float  # rad/s that it turns beyond what it is told
    wind: complex  # m/s that it moves beyond what it is told

    @property
    def velocity(self) -> complex:
        """The velocity over the ground, m/s."""
        return self.speed * unit(self.pose.heading) + self.wind

    def pose_after(self, seconds: float) -> Pose:
        """Extrapolate along the present turn, forwards or back."""
        position, heading = self.pose.after_arc(self.speed * seconds, self.turn_rate * seconds)
        return Pose(position + self.wind * seconds, heading)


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
        """Return the command wished for, `dt` seconds after the last. Guidance limits it."""
