"""What each stage gives. A stage learns of the step before only from its `Step`."""

import math
from typing import NamedTuple

from convoy_guidance_ros.core.airspace.route import DIRECT, Aim, RoutePlan
from convoy_guidance_ros.core.camera.framing import Cue
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.safety.failsafe import DETOURING, Action, State
from convoy_guidance_ros.core.safety.safety_filter import Safe
from convoy_guidance_ros.core.steering import STOP, AgentState, Command, Nominal
from convoy_guidance_ros.core.wording import Reason

Faults = dict[State, str]  # each state that applies, and its cause where that needs saying


class Estimate(NamedTuple):
    """The estimator's picture of one instant."""

    now: float
    settings: GuidanceSettings
    limits: GuidanceSettings  # the settings, with the turn rate that the vehicle achieves
    faults: Faults
    dt: float = 0.0  # s since the last step; 0 if this one does not follow on from it
    agent: AgentState | None = None
    jumped: bool = False  # whether the odometry has jumped in this step
    swing: float = 0.0  # m by which a lever arm that is not yet known may move the agent
    expected: Command = STOP  # what the vehicle is doing, by its last command
    wind: complex = 0j  # m/s, less any that may yet prove to be a fault
    orbit: Orbit | None = None  # encirclement's, if it is fresh
    orbit_time: float = -math.inf  # when that was fitted
    may_send: bool = True  # whether any command is sure to disturb nothing of the autopilot's

    @property
    def awaits_control(self) -> bool:
        """Whether an aircraft lacks only the mode that takes commands, and needs them first."""
        ready = self.faults.keys() == {State.NOT_OBEYING}
        return ready and self.may_send and not self.limits.can_stop


class Task(NamedTuple):
    """What the mission would have the agent do. The default is to orbit the convoy."""

    orbit: Orbit | None = None  # to follow in place of encirclement's
    hovers: bool = False  # whether to stop at its middle
    reason: Reason | None = None
    targets: tuple[int, ...] = ()  # for the camera to keep to
    place: complex | None = None  # or a place
    looks: bool = False  # whether the camera has an order, if only to look at the whole convoy


class Filming(NamedTuple):
    """What the picture asks for."""

    radius: float = 0.0  # m from the convoy's middle to the orbit, at the least
    climb: float = 0.0  # m over `height_above_ground`
    cue: Cue = Cue()


class Reference(NamedTuple):
    """What the planner would have the agent follow."""

    faults: Faults
    orbit: Orbit | None = None  # encirclement's, or else a holding pattern
    route: RoutePlan = DIRECT  # round the zones
    hands_over: bool = False  # whether the vehicle is to be left to its autopilot
    path: Orbit | None = None  # for the law: the orbit at the team's offset, or a hold circle
    radial_offset: float = 0.0  # m outside the orbit that the team asks for
    speed: float | None = None  # m/s that the team asks for
    lap_time: float = math.inf  # s: the team's
    off: float = math.inf  # m that the agent is, or lately was, from flying along the orbit
    running_away: bool = False  # whether it has been leaving for longer than turning round takes
    reason: Reason | None = None  # why it cannot orbit
    filming: Filming = Filming()
    task: Task = Task()

    @property
    def detour(self) -> Reason | None:
        """The reason of an agent that goes round a zone."""
        return Reason(DETOURING) if self.route.aim is Aim.DETOUR else None


class Decision(NamedTuple):
    """Whether the supervisor has anything sent, and why not."""

    state: State
    cause: str = ''
    action: Action = Action.SILENT
    is_new: bool = False  # whether the action starts afresh in this step

    @property
    def reason(self) -> Reason | None:
        """The failsafe that is in force, if any."""
        return None if self.state is State.ORBITING else Reason(self.state.value, self.cause)


class Output(NamedTuple):
    """What is sent to the vehicle."""

    command: Command | None = None  # None for nothing at all
    velocity: complex = 0j  # m/s, in `command_frame`
    climb: float = 0.0  # m/s
    yaw_rate: float = 0.0  # rad/s


class Step(NamedTuple):
    """One whole step."""

    state: Estimate
    reference: Reference
    mode: Decision
    nominal: Nominal = Nominal()
    safe: Safe = Safe()
    output: Output = Output()

    @property
    def reason(self) -> Reason:
        """The weightiest reason that any stage gives."""
        given = self.mode, self.nominal, self.reference, self.safe
        reasons = [*(each.reason for each in given), self.reference.detour]
        return next(filter(None, reasons), Reason(State.ORBITING.value))
