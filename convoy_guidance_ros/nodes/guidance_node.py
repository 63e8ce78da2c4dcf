"""Ellipse and odometry in, `cmd_vel` out."""

import math
import time

from diagnostic_msgs.msg import DiagnosticStatus
from geometry_msgs.msg import PoseStamped, TwistStamped
from nav_msgs.msg import Odometry
from rclpy.duration import Duration
from sensor_msgs.msg import JointState, NavSatFix
from std_srvs.srv import SetBool

from convoy_guidance_ros.core.ability import ability_period
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.guidance import Guidance
from convoy_guidance_ros.core.localization.placement import UNPLACED, Placement
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.pipeline.estimator import LATE
from convoy_guidance_ros.core.pipeline.records import Output
from convoy_guidance_ros.core.planar import is_bounded
from convoy_guidance_ros.core.safety.failsafe import HANDS_OFF, STOP_REPEATS, Action, State
from convoy_guidance_ros.core.timing import SenderClock, seconds
from convoy_guidance_ros.core.wording import first_few
from convoy_guidance_ros.nodes import messages, supervision
from convoy_guidance_ros.nodes.camera_link import CameraLink
from convoy_guidance_ros.nodes.diagnostics import Status
from convoy_guidance_ros.nodes.discs_input import DiscsInput
from convoy_guidance_ros.nodes.frames import Frames
from convoy_guidance_ros.nodes.inputs import type_name
from convoy_guidance_ros.nodes.journey_link import JourneyLink
from convoy_guidance_ros.nodes.orbit_input import OrbitInput
from convoy_guidance_ros.nodes.shell import Shell
from convoy_guidance_ros.nodes.team import TeamLink, name_of
from convoy_guidance_ros.nodes.terrain_link import TerrainLink
from convoy_guidance_ros.rotation import heading_of, rotation_of


class GuidanceNode(Shell[GuidanceSettings]):
    """Wraps `core.Guidance`."""

    def __init__(self) -> None:
        super().__init__('guidance_node', GuidanceSettings)
        settings = self.settings
        self._core = Guidance(settings, name=name_of(self))
        self._frames = Frames(self, settings.frame_id)
        self._odom_frame = ''
        self._reported = '', ''
        self._cmd_vel = self.advertise_arbitrated(
            messages.command_type(settings), settings.cmd_vel_topic
        )
        self._pose = self.advertise(PoseStamped, 'agent_pose')
        self._ability = self.advertise(JointState, self._shared(supervision.ABILITY_TOPIC))
        self._ability_sent = -math.inf
        self._odom = self.listen(Odometry, settings.odom_topic, self._take_odometry)
        orbit = OrbitInput(self, self._frames, settings.input_timeout, self._take_orbit)
        self._ellipse = orbit.ellipse
        DiscsInput(self, self._frames, settings.input_timeout, self._core.take_discs)
        self.listen(DiagnosticStatus, supervision.MODE_TOPIC, self._take_mode)
        self._team = TeamLink(self, self._core, self._frames) if settings.teammate_topics else None
        self._camera = CameraLink(self, self._core, self._frames)
        self._journey = JourneyLink(self, self._core, self._camera)
        # On a team's map the core needs no fix to place anything, so the node has one alignment.
        self._team_map, self._odom_clock, self._fix = None, SenderClock(settings.max_latency), None
        if settings.team_datum:
            self._team_map = Placement(settings.team_datum, True, settings.max_latency)
        needs_height = settings.knows_ground or bool(settings.airspace)
        if self._team_map or needs_height or self._core.placement.alignment:
            self._fix = self.listen(NavSatFix, settings.fix_topic, self._take_fix)
        self._terrain = TerrainLink(self, self._core) if settings.knows_ground else None
        self._core.rank = self._team.rank if self._team else 0
        self._airspace = None
        if settings.has_zones:
            from convoy_guidance_ros.nodes.airspace_link import AirspaceLink  # It loads shapely.

            self._airspace = AirspaceLink(self, self._core)
        self._command = self.arbitrate(self._cmd_vel.topic_name)
        self._command.on_stop = self._disable
        self.create_service(SetBool, '~/enable', self._enable)
        self.start_steps(self._step)

    def _shared(self, topic: str) -> str:
        return self.below('encirclement_namespace', topic)

    def apply(self, settings: GuidanceSettings) -> None:
        self.settings = self._core.settings = settings

    def _take_odometry(self, message: Odometry) -> None:
        header, own = message.header, message.pose.pose
        pose = messages.read_pose(own, self._frames.transform_from(header.frame_id))
        if self.settings.altitude is not None and not is_bounded(own.position.z):
            raise InputError("height is not finite, and 'altitude' needs it")
        stamp = seconds(header.stamp)
        now = self.now()
        heading = heading_of(rotation_of(own.orientation))
        if team_map := self._team_map:
            measured_at = self._odom_clock.measured_at(stamp, now)
            team_map.add_position(pose.position, measured_at, self.settings.top_speed)
            if not team_map.offsets:
                raise InputError("'team_datum' is set, and no usable fix of the agent's is in yet")
            pose = pose._replace(position=pose.position - team_map.offsets[0])
        self._core.take_odometry(pose, stamp, now, own.position.z, heading)
        self._odom_frame = header.frame_id
        if self.is_active and self._pose.get_subscription_count():
            echo = PoseStamped()
            messages.set_header(echo.header, self._core.odometry.time, self.settings.frame_id)
            messages.set_pose(echo.pose, pose)
            high = self._terrain or self.settings.slant or self.settings.airspace
            echo.pose.position.z = own.position.z if high else 0.0
            self._pose.publish(echo)

    def _take_fix(self, message: NavSatFix) -> None:
        fix, stamp = messages.read_fix(message), seconds(message.header.stamp)
        if self._team_map:
            self._team_map.add_fix(*fix, stamp, self.now(), self.settings.top_speed)
        self._core.take_fix(*fix, stamp, self.now(), message.altitude)

    def _take_orbit(self, orbit: Orbit, stamp: float) -> None:
        self._core.take_orbit(orbit, stamp, self.now())

    def _take_mode(self, message: DiagnosticStatus) -> None:
        self._core.take_mode(supervision.read_mode(message), self.now())

    def _enable(self, request: SetBool.Request, response: SetBool.Response) -> SetBool.Response:
        arbiter = self._command
        if request.data:
            self._core.enabled = True
            arbiter.withdraw_stop()
            response.success = True
            response.message = ', but '.join(filter(None, ['enabled', arbiter.conflict]))
            return response
        self._disable()
        deaf = arbiter.stop_others()
        response.success = not deaf
        response.message = (
            f'{first_few(deaf)} has not confirmed, and may still drive' if deaf else 'disabled'
        )
        return response

    def _disable(self) -> None:
        self._core.enabled = False
        if self.is_active:  # At once, for the next step may never come in simulated time.
            self._step(self.now())

    def _step(self, now: float) -> None:
        if self._core.step(now):
            self._send(self._core.last.output, now)
        if self._team:
            self._team.speak(now)
        if self._terrain:
            self._terrain.speak(now)
        self._camera.speak(now)
        self._journey.speak(now)
        if not 0 <= now - self._ability_sent < ability_period(bool(self._team)):
            self._ability_sent, name = now, self._core.team.mates.name
            self._ability.publish(
                supervision.ability_message(self._core.ability, name, now, self.settings.frame_id)
            )
        if (news := (self._core.status, self._core.cause)) != self._reported:
            self._reported = news
            self.report()

    def _send(self, output: Output, now: float) -> None:
        settings, stamped = self.settings, TwistStamped()
        linear, stamped.twist.angular.z = stamped.twist.linear, output.yaw_rate
        linear.x, linear.y, linear.z = output.velocity.real, output.velocity.imag, output.climb
        frame = self._odom_frame if settings.command_frame == 'world' else settings.base_frame_id
        messages.set_header(stamped.header, now, frame)
        self._cmd_vel.publish(stamped if settings.enable_stamped_cmd_vel else stamped.twist)

    def close(self) -> None:
        if self._team and self.is_active:
            self._team.speak(self.now(), leaving=True)
        if self._core.last.output.command and self.is_active and self.settings.can_stop:
            for _ in range(STOP_REPEATS):  # Spread out, for listeners that are best effort.
                self._send(Output(), self.now())
                time.sleep(0.01)
            self._cmd_vel.wait_for_all_acked(Duration(seconds=1))
        super().close()

    def status(self) -> Status:
        core, settings, now = self._core, self.settings, self.now()
        pose = core.odometry.fresh(now, settings.input_timeout)
        orbit = core.ellipse.fresh(now, settings.input_timeout)
        steering = core.last.mode.action in (Action.STEER, Action.HOLD)
        error = math.nan
        if steering and pose and core.orbit:
            error = core.orbit.shape.nearest(pose.position).distance

        # Inputs are checked while disabled too, so that all can be put right before the start.
        state, problems = core.last.mode.state, []
        if state is State.DISABLED:
            problems.append(f'call {self.resolve_service_name("~/enable")} to start')
        if (not pose or state is State.NO_ODOMETRY) and core.cause != LATE:
            problems.append(self._odom.why_silent())
        if not orbit or state is State.NO_ELLIPSE:
            problems.append(self._ellipse.why_silent())
        unplaced = [
            *(self._airspace.problems if self._airspace else []),
            core.ground.problem,
        ]
        if self._fix and any(UNPLACED in each for each in unplaced):
            unplaced.append(self._fix.why_silent())
        found = [core.cause, *unplaced, *core.warnings, self._camera.problem(now)]
        problems += filter(None, dict.fromkeys([*found, self._journey.problem]))
        arm = core.vehicle.monitor.lever_arm.in_use(settings)
        values: dict[str, object] = {
            'output': core.last.mode.action.value,
            'cause': core.cause,
            'odometry_age': now - core.odometry.time,
            'ellipse_age': now - core.ellipse.time,
            'orbit_error': error,
            'wind_x': core.wind.real,
            'wind_y': core.wind.imag,
            'lever_arm_x': arm.real,
            'lever_arm_y': arm.imag,
            'saturated': core.saturated,
            'guarding': core.last.safe.guarding,
            'achieved_turn_rate': core.ability.turn_rate,
            'speed': settings.speed,
            'max_speed': settings.top_speed if core.last.nominal.follows_plan else settings.speed,
            'max_turn_rate': settings.max_turn_rate,
            'direction': settings.direction,
            'slant': int(settings.slant),
            'on_station': int(settings.station is not None),
        }
        values |= self._journey.values()
        values |= self._team.values() if self._team else {}
        values |= self._terrain.values() if self._terrain else {}
        values |= self._airspace.values() if self._airspace else {}
        values |= core.placement.reported
        values |= {'geofence': ' '.join(map(str, settings.geofence))} if settings.geofence else {}
        failed = state not in (State.ORBITING, *HANDS_OFF)
        return Status(core.status, problems + self._output_problems(), values, failed)

    def _output_problems(self) -> list[str]:
        topic, sent = self._cmd_vel.topic_name, type_name(messages.command_type(self.settings))
        listeners = self.listeners(topic)
        if not listeners:
            return [f'nothing subscribes to {topic}']
        return [
            f'{listener.node_name} expects {listener.topic_type} on {topic}, but is sent {sent}: '
            "see 'enable_stamped_cmd_vel'"
            for listener in listeners
            if listener.topic_type != sent
        ]
