"""The fourth stage: the steering law, with its fade-in, and the height law."""

import math
from collections.abc import Callable

from convoy_guidance_ros.core.airspace.levels import HeightPlan
from convoy_guidance_ros.core.laws.station_law import StationLaw
from convoy_guidance_ros.core.laws.transit_law import transit
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.parameters.plugins import failure_of
from convoy_guidance_ros.core.pipeline.inputs import Inputs
from convoy_guidance_ros.core.pipeline.records import Decision, Estimate, Reference, Step
from convoy_guidance_ros.core.safety.failsafe import DRIVING, Action, State
from convoy_guidance_ros.core.steering import (
    STOP,
    AgentState,
    Command,
    Law,
    Nominal,
    PlannedCommand,
    idle,
)
from convoy_guidance_ros.core.terrain.height_law import climb_to, level_climb
from convoy_guidance_ros.core.terrain.terrain_following import TerrainFollowing
from convoy_guidance_ros.core.vehicle.ramp import Ramp
from convoy_guidance_ros.core.vehicle.steering_point import axle, steering_point
from convoy_guidance_ros.core.vehicle.vehicle_model import VehicleModel
from convoy_guidance_ros.core.wording import Reason


class Controller:
    """Treats every law alike. One that fails is not asked again until guidance is disabled."""

    def __init__(
        self,
        make_law: Callable[[], Law],
        inputs: Inputs,
        vehicle: VehicleModel,
        terrain: TerrainFollowing,
    ) -> None:
        self._make_law = make_law
        self._inputs = inputs
        self._vehicle = vehicle
        self._terrain = terrain
        self._law: Law | None = None
        self._station, self._ramp = StationLaw(), Ramp(STOP)

    def steer(self, reference: Reference, state: Estimate, mode: Decision, last: Step) -> Nominal:
        """Return the nominal command and climb."""
        agent, action, limits = state.agent, mode.action, state.limits
        if mode.is_new:
            self._ramp = Ramp(state.expected)
        if mode.is_new or reference.route.manner != last.reference.route.manner:
            self._law = None
        if action not in DRIVING:
            self._terrain.release()
        nominal = Nominal(
            is_new=mode.is_new or state.jumped,
            reason=None if mode.state is State.DISABLED else last.nominal.reason,
            follows_plan=last.nominal.follows_plan,
        )
        if action is Action.TRY:
            probe = self._vehicle.monitor.probe_command(state.dt, state.settings)
            return nominal._replace(command=probe)
        if agent is None or action in (Action.STOP, Action.SILENT):
            return nominal._replace(command=STOP if action is Action.STOP else None)

        command = idle(limits)
        if action is not Action.GIVE_WAY and (follower := reference.route.follower):
            command = self._ramp.towards(follower.steer(axle(agent), limits), limits)
        elif action is not Action.GIVE_WAY and (goal := _goal(reference, agent, limits)):
            asked = transit(goal, self._inputs.targets.to_avoid, axle(agent), limits)
            command = self._ramp.towards(asked, limits)
        elif action is not Action.GIVE_WAY and reference.path:
            try:
                asked, follows_plan = self._ask_law(reference.path, agent, state)
            except Exception as error:
                cause = failure_of('the law', error)
                nominal = nominal._replace(reason=Reason(State.LAW_FAILED.value, cause))
            else:
                if reference.speed and not follows_plan:
                    asked = asked._replace(speed=reference.speed)
                saturated = abs(asked.turn_rate) > limits.max_turn_rate
                nominal = nominal._replace(saturated=saturated, follows_plan=follows_plan)
                command = self._ramp.towards(asked, limits)
        climb = self._climb(agent._replace(speed=command.speed), reference, state, action, last)
        return nominal._replace(command=command, climb=climb, guided=True)

    def _ask_law(self, path: Orbit, agent: AgentState, state: Estimate) -> tuple[Command, bool]:
        """Return the law's command, and whether the law flies the planned speeds."""
        if self._law is None:
            self._law = self._make_law()
        law = self._law if state.limits.station is None else self._station
        point = steering_point(agent, path, state.limits)
        point = point.with_speed_scale(self._vehicle.airspeed_scale.value)
        given = law.steer(path, point, state.dt, state.limits)
        command = Command(*map(float, given))
        if not all(map(math.isfinite, command)):
            raise ValueError('it gave a command that is not finite')
        return command, isinstance(given, PlannedCommand)

    def _climb(
        self, agent: AgentState, reference: Reference, state: Estimate, action: Action, last: Step
    ) -> float:
        inputs, limits = self._inputs, state.limits
        offset, mates = int(inputs.rank) * limits.altitude_step, inputs.team.mates
        shift, bottom, top = inputs.space.zones.height if inputs.space else HeightPlan()
        height = inputs.ground.height
        if not (limits.follows_ground and action in DRIVING):
            return level_climb(height - offset - shift, limits)
        orbit = None if action is Action.GIVE_WAY else reference.orbit
        orbit = orbit and orbit.widened(reference.radial_offset)
        self._terrain.raised = reference.filming.climb + shift
        self._terrain.plan(agent, orbit, reference.route, inputs.targets.live, state.now, limits)
        bands = [mates.teammates[name].presence.band for name in mates.received]
        climb = self._terrain.climb(offset, bands, last.safe.climbing, limits)
        return max(min(climb, climb_to(top - height, limits)), climb_to(bottom - height, limits))


def _goal(reference: Reference, agent: AgentState, limits: GuidanceSettings) -> Orbit | None:
    """Return the task's orbit, while the agent is to make for its middle and not go round it."""
    if not (reference.task.orbit and reference.route.goes_round and (path := reference.path)):
        return None
    if (via := reference.route.via) is not None:
        return path.held_still().moved(0.0, via - path.shape.centre)
    far = path.shape.nearest(agent.pose.position).distance > 2 * limits.turn_radius
    return path if far or reference.task.hovers else None
