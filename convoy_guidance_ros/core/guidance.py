"""From the orbit and the agent's odometry to a command that is safe to send."""

import math
from collections.abc import Callable

from convoy_guidance_ros.core.ability import Ability
from convoy_guidance_ros.core.laws.feedforward_law import FeedforwardLaw
from convoy_guidance_ros.core.laws.paper_law import PaperLaw
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.parameters import GuidanceSettings, plugins
from convoy_guidance_ros.core.pipeline.adapter import Adapter
from convoy_guidance_ros.core.pipeline.controller import Controller
from convoy_guidance_ros.core.pipeline.estimator import Estimator
from convoy_guidance_ros.core.pipeline.hazard_list import surroundings
from convoy_guidance_ros.core.pipeline.inputs import Inputs
from convoy_guidance_ros.core.pipeline.mission import Mission
from convoy_guidance_ros.core.pipeline.planner import Planner
from convoy_guidance_ros.core.pipeline.records import Decision, Estimate, Reference, Step
from convoy_guidance_ros.core.pipeline.supervisor import Supervisor
from convoy_guidance_ros.core.safety.failsafe import (
    CANNOT_ORBIT,
    DETOURING,
    DRIVING,
    Action,
    State,
)
from convoy_guidance_ros.core.safety.safety_filter import SafetyFilter
from convoy_guidance_ros.core.steering import Command, Law
from convoy_guidance_ros.core.team.landmarks import CENTRE
from convoy_guidance_ros.core.team.presence import Presence
from convoy_guidance_ros.core.team.sightings import Sighting
from convoy_guidance_ros.core.team.team_warnings import team_warnings
from convoy_guidance_ros.core.terrain.altimeter import Altimeter
from convoy_guidance_ros.core.terrain.target_heights import TargetHeights
from convoy_guidance_ros.core.terrain.terrain_following import TerrainFollowing
from convoy_guidance_ros.core.vehicle.speed_schedule import slowest_speed
from convoy_guidance_ros.core.vehicle.vehicle_model import VehicleModel

__all__ = ['CANNOT_ORBIT', 'DETOURING', 'LAWS', 'Guidance']

LAWS: dict[str, Callable[[], Law]] = {'feedforward': FeedforwardLaw, 'paper': PaperLaw}


class Guidance(Inputs):
    """Give it odometry, orbits and discs as they arrive, and call `step` at `settings.rate`.

    `settings` and `enabled` may be replaced between calls. `make_law` stands in for the law that
    the settings name. `name` is what teammates call this agent.
    """

    def __init__(
        self, settings: GuidanceSettings, make_law: Callable[[], Law] | None = None, name: str = ''
    ) -> None:
        super().__init__(settings, name)
        self.orbit: Orbit | None = None  # the one last steered by
        self.vehicle, self.altimeter = VehicleModel(settings), Altimeter(self.ground)
        self._terrain = TerrainFollowing(self.altimeter)

        make_law = make_law or LAWS.get(settings.law) or plugins.load('law', settings)
        self._estimator, self._planner = Estimator(self.vehicle, self.altimeter), Planner(self)
        self.mission, self._supervisor, self._safety = Mission(self), Supervisor(), SafetyFilter()
        self._law = Controller(make_law, self, self.vehicle, self._terrain)
        self._adapter = Adapter(self, self.vehicle)

        mode = Decision(State.NO_ODOMETRY)
        if not settings.enabled:
            mode = Decision(State.DISABLED, self.authority.disabled_by)
        self.last = Step(Estimate(-math.inf, settings, settings, {}), Reference({}), mode)

    def step(self, now: float) -> Command | None:
        """Return the command for `now`, or None when nothing should be sent."""
        last = self.last
        state = self._estimator.update(self, float(now), last)
        task = self.mission.decide(state, last)
        state = state._replace(orbit=task.orbit) if task.orbit else state
        reference = self._planner.plan(state, task, last)
        hazards = surroundings(self, self.altimeter, state, reference)
        mode = self._supervisor.decide(state, reference, hazards, last)
        nominal = self._law.steer(reference, state, mode, last)
        safe = self._safety.filter(nominal, hazards)
        output = self._adapter.convert(safe, state, mode)

        self.last = Step(state, reference, mode, nominal, safe, output)
        if nominal.guided and mode.action is not Action.GIVE_WAY:
            self.orbit = reference.orbit
        return output.command

    def take_order(self, text: str) -> str:
        """Return an order as it was understood, or raise InputError to say why it is refused."""
        return self.mission.take_order(text, self.last)

    @property
    def time_on_station(self) -> float:
        """The seconds until it leaves for a landing site."""
        return self.mission.homeward.duty

    @property
    def enabled(self) -> bool:
        """Whether it may take over. It may be set, and a landing or a disarm clears it."""
        return self.authority.enabled

    @enabled.setter
    def enabled(self, on: bool) -> None:
        self.authority.enable(bool(on))

    @property
    def wind(self) -> complex:
        """The estimate of the wind, m/s. It may be set, as a first guess."""
        return self.vehicle.wind

    @wind.setter
    def wind(self, wind: complex) -> None:
        self.vehicle.wind = complex(wind)

    @property
    def climb(self) -> float:
        """The rate of climb to send with the last step's command, m/s."""
        return self.last.output.climb

    @property
    def saturated(self) -> bool:
        """Whether the law has just asked for a faster turn than the vehicle can make."""
        return self.last.nominal.saturated

    @property
    def ability(self) -> Ability:
        """The performance envelope that is achieved, for encirclement to size the orbit by."""
        last, limits, slowest = self.last, self.vehicle.achieved_limits(self.settings), 0.0
        if last.nominal.follows_plan:
            slowest = slowest_speed(limits)
        if slowest and self.team.mates.teammates:
            slowest = max(slowest, limits.speed)
        error, wind = self._planner.monitor.error, self.vehicle.confirmed_wind(limits)
        orbiting = last.mode.action is Action.STEER and not last.reference.task.orbit
        ability = Ability(limits.max_turn_rate, error, wind, limits.sense, slowest, orbiting)
        return ability._replace(
            height=self.targets.height, view_radius=orbiting * last.reference.filming.radius
        )

    @property
    def presence(self) -> Presence | None:
        """The state to broadcast to teammates after a step, if the agent knows where it is."""
        last, settings = self.last, self.settings
        if not (agent := last.state.agent):
            return None
        action = last.mode.action
        steering = action in (Action.STEER, Action.HOLD) and not last.reference.task.orbit
        duty, landed = min(self.time_on_station, 1e6) * (action in DRIVING), self.authority.landed
        said = self._planner.coordinator.presence(agent, action in DRIVING, steering, settings)
        said = said._replace(filming=settings.frames and steering, duty=duty, landed=landed)
        if not settings.altitude_step:
            return said
        offset = self.rank * settings.altitude_step
        return said._replace(band=self._terrain.shared_band(offset, last.safe.climbing, settings))

    @property
    def sighting(self) -> Sighting | None:
        """What the ground station is to relay after a step, if there is a team and an ellipse."""
        centre = self.team.mates.landmarks.position(CENTRE, self.last.state.now)
        if centre is None or not (said := self.presence):
            return None
        return Sighting(said.position - centre, said.velocity, said.turn_rate)

    @property
    def target_heights(self) -> TargetHeights:
        """The targets' z in the frame of the odometry after a step, for a camera to aim by."""
        return self.ground.target_heights(self.targets.live, self.last.state.now)

    @property
    def status(self) -> str:
        """The failsafe's state in words or, while it steers, what keeps it off the orbit."""
        return self.last.reason.status

    @property
    def cause(self) -> str:
        """Why the status is not 'orbiting', in words, where the status alone does not say."""
        return self.last.reason.cause

    @property
    def warnings(self) -> list[str]:
        """What is wrong besides the status, in words."""
        failure = self.last.nominal.reason
        found = [
            failure.cause if failure and failure != self.last.reason else '',
            self.vehicle.warning,
            self.vehicle.monitor.lever_arm.warning(self.settings),
            self._planner.monitor.warning,
            self.targets.warning,
            *self.mission.homeward.warnings(),
            *(self.space.warnings if self.space else ()),
            *self._terrain.warnings(self.last.safe.climbing, self.settings),
            *team_warnings(self._planner.coordinator, self.settings),
        ]
        return [each for each in found if each]
