"""From the orbit and the agent's odometry to a command that is safe to send."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial

from convoy_guidance_ros.core.ability import Ability
from convoy_guidance_ros.core.airspace.convoy_shape import Obstacles
from convoy_guidance_ros.core.airspace.route import Aim
from convoy_guidance_ros.core.airspace.routing import Routing
from convoy_guidance_ros.core.airspace.zones import FILES, Zone
from convoy_guidance_ros.core.discs import Discs
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.geofence import Geofence
from convoy_guidance_ros.core.laws.feedforward_law import FeedforwardLaw
from convoy_guidance_ros.core.laws.orbit_monitor import OrbitMonitor
from convoy_guidance_ros.core.laws.paper_law import PaperLaw
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.planar import Pose, check_position, is_bounded
from convoy_guidance_ros.core.safety.authority import NO_COMMANDS, Authority
from convoy_guidance_ros.core.safety.failsafe import (
    DRIVING,
    GIVING_WAY,
    HANDS_OFF,
    Action,
    Failsafe,
    Health,
    State,
)
from convoy_guidance_ros.core.safety.hazards import Hazard, Rank
from convoy_guidance_ros.core.safety.lost_convoy import ENDINGS, holding_pattern
from convoy_guidance_ros.core.safety.safety_filter import SafetyFilter
from convoy_guidance_ros.core.safety.target_hazards import TargetHazards
from convoy_guidance_ros.core.steering import STOP, AgentState, Command, Law
from convoy_guidance_ros.core.team.coordinator import TeamCoordinator
from convoy_guidance_ros.core.team.landmarks import CENTRE
from convoy_guidance_ros.core.team.presence import Presence
from convoy_guidance_ros.core.team.sightings import Sighting
from convoy_guidance_ros.core.team.team_warnings import team_warnings
from convoy_guidance_ros.core.terrain.elevation import Elevation
from convoy_guidance_ros.core.terrain.height_law import level_climb
from convoy_guidance_ros.core.terrain.target_heights import TargetHeights
from convoy_guidance_ros.core.terrain.terrain_following import TURNING_AWAY, TerrainFollowing
from convoy_guidance_ros.core.timing import EARLY, Latest
from convoy_guidance_ros.core.vehicle.autopilot_mode import Mode
from convoy_guidance_ros.core.vehicle.ramp import Ramp
from convoy_guidance_ros.core.vehicle.speed_schedule import slowest_speed
from convoy_guidance_ros.core.vehicle.steering_point import axle, guarded_point, steering_point
from convoy_guidance_ros.core.vehicle.vehicle_model import VehicleModel

LAWS: dict[str, Callable[[], Law]] = {'feedforward': FeedforwardLaw, 'paper': PaperLaw}
NEED_HEIGHT = ('min_height', 'height_above_ground', 'height_above_targets', 'min_clearance')
CANNOT_ORBIT, DETOURING = 'cannot orbit', 'detouring'
LATE = "odometry is late: its computer or link is overloaded, or 'max_latency' is too low"


class Guidance:
    """Give it odometry, orbits and discs as they arrive, and call `step` at `settings.rate`.

    `settings` and `enabled` may be replaced between calls. `make_law` stands in for the law that
    the settings name. `name` is what teammates call this agent.
    """

    def __init__(
        self, settings: GuidanceSettings, make_law: Callable[[], Law] | None = None, name: str = ''
    ) -> None:
        self.settings = settings
        self.authority = Authority(settings)
        self.odometry: Latest[Pose] = Latest(settings.max_latency, detects_backlog=True)
        self.ellipse: Latest[Orbit] = Latest(settings.max_latency)
        self.orbit: Orbit | None = None  # the one last steered by
        self.climb = 0.0  # m/s to command with the last step's command
        self.rank = 0  # how many `altitude_step`s up it flies; it may be set
        self.saturated = False  # whether the law wished to turn faster than the vehicle can

        self.routing = Routing(settings)
        self.terrain = TerrainFollowing(settings)
        self.vehicle = VehicleModel(settings)
        self.team = TeamCoordinator(name, Geofence(settings.geofence), settings)
        self.targets, self.safety = TargetHazards(settings.max_latency), SafetyFilter()
        self.failsafe = Failsafe(settings.can_stop, settings.enabled, settings.keep_streaming)
        self._make_law = make_law or LAWS[settings.law]
        self._law, self._ramp, self._orbit_monitor = self._make_law(), Ramp(STOP), OrbitMonitor()
        self._now = -math.inf
        self._agent: AgentState | None = None
        self._last_orbit: tuple[Orbit, float] | None = None  # that was followed, and its time
        self._lost = ''  # what is done about a lost convoy, in words

    def take_odometry(
        self, pose: Pose, stamp: float, now: float, height: float = math.nan
    ) -> None:
        """Take the agent's pose, or raise InputError. Its `height`, m, is z in the same frame."""
        check_position(pose.position)
        if not math.isfinite(pose.heading):
            raise InputError('heading is not finite')
        for name in () if is_bounded(height) else NEED_HEIGHT:
            if getattr(self.settings, name) is not None:
                raise InputError(f"height is not finite, and '{name}' needs it")
        self.odometry.update(pose, stamp, now)
        self.terrain.ground.add_position(pose.position, height, self.odometry.time)
        driven = self.failsafe.action in DRIVING
        self.authority.set_height(self.terrain.gate_height(driven), self.settings)
        self.team.add_position(pose.position, self.odometry.time)
        if self.routing.space:
            self.routing.space.placement.add_position(pose.position, self.odometry.time)

    def take_fix(
        self,
        latitude: float,
        longitude: float,
        stamp: float,
        now: float,
        altitude: float = math.nan,
    ) -> None:
        """Take the agent's own fix, or raise InputError. It places the zones and the ground.

        Its `altitude` is above the ellipsoid, as a NavSatFix's is.
        """
        if self.routing.space:
            self.routing.space.add_fix(latitude, longitude, stamp, now)
        self.terrain.ground.add_fix(latitude, longitude, altitude, stamp, now)

    def take_terrain(self, elevation: Elevation) -> None:
        """Take the map that `terrain` names."""
        self.terrain.ground.elevation = elevation

    def take_heights(self, heights: TargetHeights, stamp: float, now: float) -> None:
        """Take encirclement's `heights`, or raise InputError."""
        self.terrain.ground.reported.update(heights, stamp, now)

    def take_zones(self, zones: Sequence[Zone], source: str = FILES) -> None:
        """Take the zones of `airspace`, or of the autopilot's fence, or raise InputError."""
        if not (self.routing.space and self.settings.has_zones):
            raise InputError("zones need 'airspace' or 'use_autopilot_fence' to be set")
        self.routing.space.set_zones(source, zones)

    def take_orbit(self, orbit: Orbit, stamp: float, now: float) -> None:
        """Take the orbit to follow, or raise InputError to say why it is skipped."""
        self.ellipse.update(orbit, stamp, now)

    def take_discs(self, discs: Discs, stamp: float, now: float) -> None:
        """Take the discs to keep out of, or raise InputError. Guidance also works with none."""
        self.targets.discs.update(discs, stamp, now)

    def take_mode(self, mode: Mode, now: float) -> None:
        """Take the autopilot's mode. Guidance also works with none."""
        self.authority.set_mode(mode, now)

    def take_presence(self, name: str, presence: Presence, stamp: float, now: float) -> None:
        """Take the `presence` of the teammate called `name`, or raise InputError."""
        self.team.mates.update(name, presence, stamp, now)

    def take_roll(self, ages: Mapping[str, float], now: float) -> None:
        """Take encirclement's `roll`, which tells a lost link from a lost teammate."""
        self.team.mates.take_roll(ages, now)

    def take_sightings(self, sightings: Mapping[str, Sighting], now: float) -> None:
        """Take the teammates' `sighting`s, as the ground station relays them."""
        for name, sighting in sightings.items():
            self.team.mates.take_sighting(name, sighting, now)

    def step(self, now: float) -> Command | None:
        """Return the command for `now`, or None when nothing should be sent."""
        settings, vehicle = self.settings, self.vehicle
        dt, self._now = now - self._now, now
        if settings.period + max(settings.max_latency, EARLY) < dt < math.inf:
            self.odometry.forget_clock()  # A jump of our clock would pass for a backlog.
        if not 0 <= dt <= settings.input_timeout:  # The clock jumped, or we were held up.
            vehicle.sent, dt = None, 0.0

        # Stale a step early, so that the failsafe has acted by the timeout.
        fresh_for = settings.input_timeout - 1.5 * settings.period
        pose, orbit = self.odometry.fresh(now, fresh_for), self.ellipse.fresh(now, fresh_for)
        orbit = orbit and orbit.after(now - self.ellipse.time)
        self.authority.advance(now, settings)
        if self.authority.delay > settings.max_latency:
            pose = None
        elif self.authority.delay and self.odometry.delay > settings.max_latency:
            self.odometry.forget_clock()  # The round trip is short, so the stamps are off.
        self._advance(orbit, fresh_for)
        agent = self._agent = self._observe(pose, dt)
        real = vehicle.real_settings(settings)
        if settings.knows_ground:
            driven = self.failsafe.action in DRIVING
            self.terrain.observe(agent and agent.pose.position, self.targets.live, now, driven)

        action = self._decide(agent, orbit, dt, real)  # The failsafe: is anything sent?
        command: Command | None
        self.climb = 0.0
        if action is Action.TRY:
            command = vehicle.monitor.probe_command(dt, settings)
        elif agent is None or action in (Action.STOP, Action.SILENT):
            command = STOP if action is Action.STOP else None
        else:
            wish = self._wish(action, agent, dt, real)  # The law, or a route round a zone.
            command = vehicle.command_for(self._filtered(wish, agent, real), settings)
            self.climb = self._climb(action, agent._replace(speed=wish.speed), real)
        vehicle.sent = command
        return command

    def _climb(self, action: Action, agent: AgentState, real: GuidanceSettings) -> float:
        terrain, offset = self.terrain, self.rank * real.altitude_step
        if not (real.follows_ground and action in DRIVING):
            return level_climb(terrain.ground.height - offset, real)
        lane = (
            None
            if action is Action.GIVE_WAY
            else self.orbit and self.orbit.widened(self.team.lane)
        )
        terrain.plan(agent, lane, self.routing.route, self.targets.live, real)
        mates = self.team.mates
        team = [mates.teammates[name].presence.band for name in mates.heard]
        return terrain.climb(
            offset, team, self.safety.is_acting_for(Rank.GROUND, Rank.CLEARANCE), real
        )

    def _advance(self, orbit: Orbit | None, fresh_for: float) -> None:
        """Bring the targets and the teammates up to now."""
        now, settings = self._now, self.settings
        self.targets.advance(now, fresh_for)
        if settings.teammate_topics or self.team.mates.teammates:
            self.team.advance(now, orbit, self.targets.live, self.wind, settings)

    def _filtered(self, wish: Command, agent: AgentState, real: GuidanceSettings) -> Command:
        agent = guarded_point(agent, None if self.routing.route.follower else self.orbit, real)
        return self.safety.apply(wish, agent, lambda: self._hazards(agent, real), self._now, real)

    def _hazards(self, agent: AgentState, real: GuidanceSettings) -> list[Hazard]:
        found: list[Hazard] = [*self.targets.hazards(self._orbit_monitor.off, real)]
        if self.orbit and self.failsafe.action is Action.STEER:
            found += self.targets.unseen(self.orbit)
        if self.team.mates.teammates or self.team.mates.relayed:
            found += self.team.hazards(self.settings)
        if self.routing.space:
            found += self.routing.space.hazards(agent, real)
        return [*found, *self.terrain.hazards(real)]

    def _observe(self, pose: Pose | None, dt: float) -> AgentState | None:
        """Compare the pose with the last command, and return the agent's state."""
        settings, vehicle, action = self.settings, self.vehicle, self.failsafe.action
        monitor, unbroken = vehicle.monitor, pose is not None and vehicle.sent is not None
        if not (self.enabled and self.authority.obeying and self.authority.high_enough):
            monitor.reset()
        elif pose and unbroken and (action in DRIVING or action is Action.TRY):
            vehicle.compare(pose, self.odometry.time, dt, settings)
            monitor.check_outcome(self.safety.acting, self._orbit_monitor.running_away, settings)
        else:
            monitor.pause()
        if pose is None:
            return None
        driven = unbroken and action in DRIVING and not monitor.cause
        agent = vehicle.observe(pose, self.odometry.time, self._now, driven, settings)
        if vehicle.jump:
            self.targets.note_reset(vehicle.jump)
            self.safety.release()
        return agent

    def _decide(
        self, agent: AgentState | None, orbit: Orbit | None, dt: float, real: GuidanceSettings
    ) -> Action:
        """Ask the failsafe what to do, and start afresh if that is something new."""
        health, previous = self._health(agent, orbit), self.failsafe.action
        pattern, self._lost = None, ''
        if health.state in HANDS_OFF:  # Whoever has the vehicle may fly it far from the ellipse.
            self._last_orbit = None
        elif health.state is State.ORBITING and orbit:
            self._last_orbit = orbit, min(self.ellipse.time, self._now)
        elif health.state is State.NO_ELLIPSE and agent and self._last_orbit:
            last, then = self._last_orbit
            speed = self.targets.top_speed(real)
            pattern, self._lost = holding_pattern(last, self._now - then, speed, agent, real)
        if (routing := self.routing).space:
            lane = wanted.widened(self.team.lane) if (wanted := pattern or orbit) else None
            obstacles = partial(self._obstacles, orbit is None)
            health = routing.update(health, lane, obstacles, agent, self._now, real)
        pattern = pattern if routing.route.goes_round else None
        has_route = routing.route.leaves_orbit or routing.route.aim is Aim.DETOUR
        in_the_way = False
        if health.state in GIVING_WAY and agent and not (pattern or has_route):
            idle = _idle(real)
            in_the_way = self._filtered(idle, agent, real) != idle
        action = self.failsafe.decide(
            health,
            has_pattern=pattern is not None,
            has_route=has_route,
            in_the_way=in_the_way,
            may_try=real.keep_trying,
            may_send=self.authority.may_send,
            hands_over=self._lost == ENDINGS['hand_over'],
        )
        if action in (Action.STEER, Action.OFFER, Action.HOLD, Action.ROUTE):
            self.orbit = pattern or orbit
        if action is not previous or dt == 0:
            self._ramp = Ramp(self.vehicle.expected(self.settings))
            self.safety.release()
        if action is not previous or dt == 0 or routing.switched:
            self._law, self.saturated = self._make_law(), False
            self._orbit_monitor.restart()
        return action

    def _obstacles(self, lost: bool) -> Obstacles:
        """Return what a route keeps out of. A `lost` convoy may be anywhere inside its pattern."""
        mates = self.team.tracker.heard(self.settings) if self.team.has_strays else ()
        apart = tuple(
            dict.fromkeys((mate.position, self.settings.separation or 0.0) for mate, _ in mates)
        )
        return Obstacles(self.targets.live, lost, apart)

    def _wish(
        self, action: Action, agent: AgentState, dt: float, real: GuidanceSettings
    ) -> Command:
        route = self.routing.route
        if isinstance(self._law, FeedforwardLaw):
            self._law.speed_scale = self.vehicle.airspeed_scale.value
        if route.follower:
            return self._ramp.towards(route.follower.steer(axle(agent), real), real)
        if route.circle:
            agent = steering_point(agent, route.circle, real)
            return self._ramp.towards(self._law.steer(route.circle, agent, dt, real), real)
        if action is Action.GIVE_WAY or self.orbit is None:
            return _idle(real)
        lane = self.team.keep_place(self.orbit, agent, dt, real)
        agent = steering_point(agent, lane, real)
        if self.safety.acting and self.team.has_strays:
            self._orbit_monitor.excuse()
            self.team.tracker.swerve()
        if self.terrain.turning_away:
            self._orbit_monitor.excuse()
        if action is Action.STEER:
            self._orbit_monitor.update(lane, agent, self.vehicle.confirmed_wind(real), dt, real)
        if isinstance(self._law, FeedforwardLaw):
            self._law.fixed_speed = self.team.speed
        wish = self._law.steer(lane, agent, dt, real)
        if self.team.speed and not isinstance(self._law, FeedforwardLaw):
            wish = wish._replace(speed=self.team.speed)
        self.saturated = abs(wish.turn_rate) > real.max_turn_rate
        return self._ramp.towards(wish, real)

    def _health(self, agent: AgentState | None, orbit: Orbit | None) -> Health:
        """Return the health, as it is if nothing is in the way of the agent or its orbit."""
        return Health(
            enabled=self.enabled,
            odometry_fresh=agent is not None,
            obeying=self.authority.obeying,
            high_enough=self.authority.high_enough,
            airspace_known=not self._unplaced,
            answering=not self.vehicle.monitor.cause,
            agent_in_fence=True,
            ellipse_fresh=orbit is not None,
            ellipse_in_fence=True,
        )

    @property
    def _unplaced(self) -> str:
        """Why it is not known where the agent may be, or ''."""
        return self.routing.problem or (
            self.terrain.ground.problem if self.settings.clearance else ''
        )

    @property
    def enabled(self) -> bool:
        """Whether it may take over. It may be set, and a landing or a disarm clears it."""
        return self.authority.enabled

    @enabled.setter
    def enabled(self, on: bool) -> None:
        self.authority.enable(on)

    @property
    def wind(self) -> complex:
        """The estimate of the wind, m/s. It may be set, as a first guess."""
        return self.vehicle.wind

    @wind.setter
    def wind(self, wind: complex) -> None:
        self.vehicle.wind = wind

    @property
    def ability(self) -> Ability:
        """What the vehicle really does, for encirclement to size the orbit by."""
        real = self.vehicle.real_settings(self.settings)
        slowest = slowest_speed(real) if isinstance(self._law, FeedforwardLaw) else 0.0
        if slowest and self.team.mates.teammates:
            slowest = max(slowest, real.speed)
        wind = self.vehicle.confirmed_wind(real)
        orbiting = self.failsafe.action is Action.STEER
        error = self._orbit_monitor.error
        return Ability(real.max_turn_rate, error, wind, real.sense, slowest, orbiting)

    @property
    def presence(self) -> Presence | None:
        """What to tell the teammates after a step, if the agent knows where it is."""
        action = self.failsafe.action
        steering = action in (Action.STEER, Action.HOLD)
        if not (agent := self._agent):
            return None
        said = self.team.presence(agent, action in DRIVING, steering, self.settings)
        if self.settings.altitude_step:
            offset = self.rank * self.settings.altitude_step
            return said._replace(band=self.terrain.shared_band(offset, self.settings))
        return said

    @property
    def sighting(self) -> Sighting | None:
        """What the ground station is to relay after a step, if there is a team and an ellipse."""
        centre = self.team.mates.landmarks.position(CENTRE, self._now)
        if centre is None or not (said := self.presence):
            return None
        return Sighting(said.position - centre, said.velocity, said.turn_rate)

    @property
    def target_heights(self) -> TargetHeights:
        """The targets' z in the frame of the odometry after a step, for a camera to aim by."""
        return self.terrain.ground.target_heights(self.targets.live, self._now)

    @property
    def status(self) -> str:
        """The failsafe's state in words or, while it steers, 'cannot orbit' or 'detouring'."""
        state = self.failsafe.state
        if state is State.ORBITING and self._orbit_monitor.cause:
            return CANNOT_ORBIT
        detours = self.routing.route.aim is Aim.DETOUR or self.terrain.turning_away
        return DETOURING if state is State.ORBITING and detours else state.value

    @property
    def cause(self) -> str:
        """Why the status is not 'orbiting', in words, where the status alone does not say."""
        state, mode, settings = self.failsafe.state, self.authority.mode, self.settings
        if state is State.DISABLED:
            return self.authority.disabled_by
        if state is State.NO_ODOMETRY:
            return (
                LATE
                if max(self.authority.delay, self.odometry.delay) > settings.max_latency
                else ''
            )
        if state is State.NO_ELLIPSE:
            return self._lost
        if state is State.NO_AIRSPACE:
            return self._unplaced
        aim = self.routing.route.aim
        if state is State.ORBIT_FENCED or (state is State.OUTSIDE_FENCE and aim is Aim.STRANDED):
            return aim.value
        if state is State.TOO_LOW:
            return f"the vehicle is below 'min_height' ({settings.min_height:g} m)"
        if state is State.NOT_OBEYING and mode:
            return f'{NO_COMMANDS}{mode.words and ": "}{mode.words}'
        if state is State.NOT_ANSWERING:
            return f'the vehicle {self.vehicle.monitor.cause}'
        cause = self._orbit_monitor.cause or TURNING_AWAY * self.terrain.turning_away
        return cause if state is State.ORBITING else ''

    @property
    def warnings(self) -> list[str]:
        """What is wrong that is no failsafe, in words."""
        found = [
            self.vehicle.warning,
            self.vehicle.monitor.lever_arm.warning(self.settings),
            self._orbit_monitor.warning,
            'the odometry has just jumped' * self.targets.just_reset,
            self.routing.warning,
            *self.terrain.warnings(self.settings),
        ]
        return [*filter(None, found), *team_warnings(self.team, self.settings)]


def _idle(settings: GuidanceSettings) -> Command:
    """Return what a vehicle does when it is left alone."""
    return STOP if settings.can_stop else Command(settings.speed, 0.0)
