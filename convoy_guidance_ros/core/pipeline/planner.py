"""The second stage: the orbit, a holding pattern or a detour, and the agent's place in a team."""

from collections.abc import Iterator

from convoy_guidance_ros.core.airspace.convoy_shape import Obstacles
from convoy_guidance_ros.core.airspace.route import DIRECT, Aim, RoutePlan
from convoy_guidance_ros.core.laws.orbit_monitor import OrbitMonitor
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.pipeline.bypass import bypass_offset, obstacles
from convoy_guidance_ros.core.pipeline.director import Director
from convoy_guidance_ros.core.pipeline.inputs import Inputs
from convoy_guidance_ros.core.pipeline.records import Estimate, Reference, Step, Task
from convoy_guidance_ros.core.safety.failsafe import CANNOT_ORBIT, HANDS_OFF, State
from convoy_guidance_ros.core.safety.lost_convoy import ENDINGS, holding_pattern
from convoy_guidance_ros.core.team.coordinator import TeamCoordinator
from convoy_guidance_ros.core.team.radial_offset import RadialOffset
from convoy_guidance_ros.core.vehicle.steering_point import steering_point
from convoy_guidance_ros.core.wording import Reason


class Planner:
    """Chooses the reference, and watches how well the agent keeps to it."""

    def __init__(self, inputs: Inputs) -> None:
        self._targets, self._team, space = inputs.targets, inputs.team, inputs.space
        to_edge = space.clearance if space else None
        self.coordinator = TeamCoordinator(inputs.team, to_edge, inputs.settings)
        self.monitor, self._bypass = OrbitMonitor(), RadialOffset()
        self._last_orbit: tuple[Orbit, float] | None = None  # that was followed, and its time
        self._director, self._router = Director(inputs), None
        if space:
            from convoy_guidance_ros.core.airspace.router import Router  # It loads shapely.

            self._router = Router(space)

    def plan(self, state: Estimate, task: Task, last: Step) -> Reference:
        """Return the reference. The state's orbit is the task's, if that has one."""
        agent, team, monitor = state.agent, self.coordinator, self.monitor
        pattern, why_lost = self._holding_pattern(state)
        route = self._route(state.orbit or pattern, task, state)
        faults = dict(self._faults(state, route, why_lost))
        orbit = state.orbit or (pattern if route.goes_round else None)

        path, speed = route.circle, None
        steerable = not state.faults or state.awaits_control
        if agent and steerable and orbit and route.goes_round and not route.follower:
            path = orbit
            if not task.orbit:
                path, speed = team.keep_place(orbit, agent, state.dt, state.limits), team.speed
            loose = []
            if (
                state.orbit and route is DIRECT and not task.hovers
            ):  # A route keeps out of them itself.
                loose = obstacles(self._targets.to_avoid, self._team, state.limits)
            self._bypass.wanted = bypass_offset(path, loose, agent, state.limits)
            path = self._bypass.follow(path, state.dt, state.limits)
        if state.faults or faults or not path or not state.dt or task.orbit:
            monitor.restart()
        if agent and path and not (state.faults or faults or task.orbit):
            if last.safe.climbing or (last.safe.guarding and self._team.has_strays):
                monitor.excuse()
            point = steering_point(agent, path, state.limits)
            follows_plan = last.nominal.follows_plan
            monitor.update(path, point, state.wind, follows_plan, state.dt, state.limits)

        return Reference(
            faults=faults,
            orbit=orbit,
            route=route,
            hands_over=why_lost == ENDINGS['hand_over'],
            path=path.flown_at(speed) if path and speed else path,
            radial_offset=team.radial_offset,
            speed=speed,
            lap_time=team.lap_time,
            off=monitor.off,
            running_away=monitor.running_away,
            reason=Reason(CANNOT_ORBIT, monitor.cause) if monitor.cause else task.reason,
            filming=self._director.plan(state, task),
            task=task,
        )

    def _holding_pattern(self, state: Estimate) -> tuple[Orbit | None, str]:
        """Return what to fly for want of an orbit, if anything, and why."""
        if state.faults.keys() & HANDS_OFF:  # Whoever has the vehicle may fly it far away.
            self._last_orbit = None
        if state.faults:
            return None, ''
        if state.orbit:
            self._last_orbit = state.orbit, state.orbit_time
        elif state.agent and self._last_orbit:
            (orbit, then), speed = self._last_orbit, self._targets.top_speed(state.limits)
            return holding_pattern(orbit, state.now - then, speed, state.agent, state.limits)
        return None, ''

    def _route(self, orbit: Orbit | None, task: Task, state: Estimate) -> RoutePlan:
        if not (router := self._router):
            return DIRECT
        if state.agent and not state.faults.keys() & {State.DISABLED, State.NO_AIRSPACE}:
            orbit = orbit and orbit.widened(self.coordinator.radial_offset)
            place = task.orbit.shape.centre if task.orbit else None
            router.update(
                None if task.orbit else orbit,
                lambda: self._obstacles(state),
                state.agent,
                state.now,
                state.limits,
                place,
            )
        else:
            router.release()
        return router.route

    def _obstacles(self, state: Estimate) -> Obstacles:
        """Return what a route keeps out of. A lost convoy may be anywhere inside its pattern."""
        mates = self._team.tracker.received(state.settings) if self._team.has_strays else ()
        apart = dict.fromkeys(
            (mate.position, state.settings.separation or 0.0) for mate, _ in mates
        )
        return Obstacles(self._targets.to_avoid, state.orbit is None, tuple(apart))

    def _faults(
        self, state: Estimate, route: RoutePlan, why_lost: str
    ) -> Iterator[tuple[State, str]]:
        if self._router and not self._router.inside:
            yield State.OUTSIDE_FENCE, route.aim.value if route.aim is Aim.STRANDED else ''
        if state.orbit is None:
            yield State.NO_ELLIPSE, why_lost
        if not route.goes_round:
            yield State.ORBIT_FENCED, route.aim.value
