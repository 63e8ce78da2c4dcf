"""The first stage: the agent's state, the wind, the achieved limits, and each input's health."""

import math
from collections.abc import Iterator

from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.pipeline.held_height import gauge, holding
from convoy_guidance_ros.core.pipeline.inputs import Inputs
from convoy_guidance_ros.core.pipeline.records import Estimate, Step
from convoy_guidance_ros.core.planar import Pose
from convoy_guidance_ros.core.safety.authority import NO_COMMANDS
from convoy_guidance_ros.core.safety.failsafe import DRIVING, Action, State
from convoy_guidance_ros.core.steering import AgentState
from convoy_guidance_ros.core.terrain.altimeter import Altimeter
from convoy_guidance_ros.core.timing import EARLY
from convoy_guidance_ros.core.vehicle.vehicle_model import VehicleModel

LATE = "odometry is late: its computer or link is overloaded, or 'max_latency' is too low"


class Estimator:
    """Brings all the inputs up to one instant."""

    def __init__(self, vehicle: VehicleModel, altimeter: Altimeter) -> None:
        self._vehicle, self._altimeter = vehicle, altimeter

    def update(self, inputs: Inputs, now: float, last: Step) -> Estimate:
        """Return the estimate for `now`."""
        settings, vehicle, authority = inputs.settings, self._vehicle, inputs.authority
        dt, vehicle.sent = now - last.state.now, last.output.command
        if settings.period + max(settings.max_latency, EARLY) < dt < math.inf:
            inputs.odometry.forget_clock()  # A jump of our clock would pass for a backlog.
        if not 0 <= dt <= settings.input_timeout:  # The clock jumped, or we were held up.
            vehicle.sent, dt = None, 0.0

        # Stale a step early, so that the failsafe has acted by the timeout.
        fresh_for = settings.input_timeout - 1.5 * settings.period
        pose, orbit = inputs.odometry.fresh(now, fresh_for), inputs.ellipse.fresh(now, fresh_for)
        orbit = orbit and orbit.after(now - inputs.ellipse.time)
        authority.advance(now, self._altimeter.gate_height(last.mode.action in DRIVING), settings)
        if authority.delay > settings.max_latency:
            pose = None
        elif authority.delay and inputs.odometry.delay > settings.max_latency:
            inputs.odometry.forget_clock()  # The round trip is short, so the stamps are off.

        targets, team = inputs.targets, inputs.team
        targets.advance(now, fresh_for)
        targets.height = inputs.ground.over_targets(targets.live, now, settings)
        if settings.teammate_topics or team.mates.teammates:
            team.advance(now, orbit, targets.live, vehicle.wind, last.reference.lap_time, settings)
            if last.safe.guarding and last.reference.path and team.has_strays:
                team.tracker.swerve()
        agent = self._observe(inputs, pose, now, dt, last)
        if jumped := bool(agent and vehicle.jump):
            targets.note_reset(vehicle.jump)
        if settings.knows_ground:
            self._altimeter.update(agent and agent.pose.position, targets.live, now)
        if agent and inputs.space and inputs.space.due(now):
            held = holding(inputs, self._altimeter, agent, last.reference, now)
            ground = inputs.ground
            elevation = ground.elevation if ground.has_map else None
            inputs.space.update(agent.pose.position, now, held, gauge(inputs), elevation)

        limits = vehicle.achieved_limits(settings)
        return Estimate(
            now=now,
            settings=settings,
            limits=limits,
            faults=dict(self._faults(inputs, agent, last, settings)),
            dt=dt,
            agent=agent,
            jumped=jumped,
            swing=vehicle.monitor.lever_arm.doubt(settings),
            expected=vehicle.expected(settings),
            wind=vehicle.confirmed_wind(limits),
            orbit=orbit,
            orbit_time=min(inputs.ellipse.time, now),
            may_send=authority.may_send,
        )

    def _observe(
        self, inputs: Inputs, pose: Pose | None, now: float, dt: float, last: Step
    ) -> AgentState | None:
        """Compare the pose with the last command, and return the agent's state."""
        settings, authority, time = inputs.settings, inputs.authority, inputs.odometry.time
        vehicle, action = self._vehicle, last.mode.action
        monitor, unbroken = vehicle.monitor, vehicle.sent is not None
        if not (authority.enabled and authority.obeying and authority.high_enough):
            monitor.reset()
        elif pose and unbroken and (action in DRIVING or action is Action.TRY):
            vehicle.compare(pose, time, dt, settings)
            monitor.check_outcome(last.safe.guarding, last.reference.running_away, settings)
        else:
            monitor.pause()
        driven = unbroken and action in DRIVING and not monitor.cause
        return pose and vehicle.observe(pose, time, now, driven, settings)

    def _faults(
        self, inputs: Inputs, agent: AgentState | None, last: Step, settings: GuidanceSettings
    ) -> Iterator[tuple[State, str]]:
        authority, mode = inputs.authority, inputs.authority.mode
        if not authority.enabled:
            yield State.DISABLED, authority.disabled_by
        if agent is None:
            late = max(authority.delay, inputs.odometry.delay) > settings.max_latency
            yield State.NO_ODOMETRY, LATE if late else ''
        if mode and not mode.obeying:
            yield State.NOT_OBEYING, ': '.join(filter(None, [NO_COMMANDS, mode.words]))
        if not authority.high_enough:
            yield State.TOO_LOW, f"the vehicle is below 'min_height' ({settings.min_height:g} m)"
        if inputs.space and inputs.space.problem:
            yield State.NO_AIRSPACE, inputs.space.problem
        elif settings.clearance and inputs.ground.problem:
            yield State.NO_AIRSPACE, inputs.ground.problem
        if cause := self._vehicle.monitor.cause:
            yield State.NOT_ANSWERING, f'the vehicle {cause}'
        if failure := last.nominal.reason:
            yield State.LAW_FAILED, failure.cause
