import math
import signal

import pytest
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from geometry_msgs.msg import Quaternion, QuaternionStamped
from scipy.spatial.transform import Rotation
from sensor_msgs.msg import JointState

from convoy_guidance_ros.core.planar import Motion, Pose
from convoy_guidance_ros.core.safety.failsafe import Action
from convoy_guidance_ros.nodes.messages import odometry_message
from convoy_guidance_ros.rotation import heading_of, rotation_of

msg = pytest.importorskip('mavros_msgs.msg', reason='mavros_msgs is not installed')
srv = pytest.importorskip('mavros_msgs.srv')

ZOOM, CONFIGURE, NEUTRAL = 531, 1001, 2
LENS = {'field_of_view': [math.pi / 2, 1.0], 'narrowest_field_of_view': 2 * math.atan(1 / 11)}
REPORT = 'mavros/gimbal_control/device/attitude_status'


def aim(times=2.0, tilt=0.5):
    """Look east, with the lens at a magnification."""
    return JointState(name=['pan', 'tilt', 'hfov'], position=[0.0, tilt, 2 * math.atan(1 / times)])


class Mavros:
    """A vehicle that heads 1 rad left of east, with a gimbal manager. It logs commands."""

    def __init__(self, bench, firmware='ArduPilot 4.5.7 copter', accepts=True, **values):
        self.bench, self.commands, self.action = bench, [], Action.STEER
        self.firmware, self.accepts, self.owner = firmware, accepts, (0, 0)
        self.device = 1  # It does not speak MAVLink.
        odometry = odometry_message(Motion(Pose(30 + 40j, 1.0), 0j), 1.0, 'map', 'base_link')
        self.inputs = {
            'camera_aim': aim(),
            'mavros/local_position/odom': odometry,
            REPORT: msg.GimbalDeviceAttitudeStatus(flags=4 | 8 | 16 | 32, q=Quaternion(w=1.0)),
        }
        bench.node.create_service(srv.CommandInt, 'mavros/cmd/command_int', self.serve)
        bench.node.create_service(srv.CommandLong, 'mavros/cmd/command', self.serve)
        topic = 'mavros/gimbal_control/manager/set_attitude'
        self.setpoints = bench.listen(msg.GimbalManagerSetAttitude, topic)
        bench.feed = self.feed
        self.process = bench.start('gimbal_node', clocked=False, **values)

    def serve(self, request, response):
        self.commands.append(request)
        if request.command == CONFIGURE:
            self.owner = max(int(request.param1), 0), max(int(request.param2), 0)
        response.success = self.accepts
        return response

    def feed(self):
        reports = DiagnosticArray()
        for values in (
            {'state': 'any', 'orbit_error': '0', 'output': self.action.value},
            {'state': 'any', 'odometry_rate': '20', 'firmware': self.firmware},
        ):
            pairs = [KeyValue(key=key, value=value) for key, value in values.items()]
            reports.status.append(DiagnosticStatus(hardware_id=self.bench.namespace, values=pairs))
        owner = msg.GimbalManagerStatus(sysid_primary=self.owner[0], compid_primary=self.owner[1])
        owner.gimbal_device_id = self.device
        more = {'diagnostics': reports, 'mavros/gimbal_control/manager/status': owner}
        for each in (self.inputs | more).items():
            self.bench.send(*each)

    def sent(self, command):
        return [each for each in self.commands if each.command == command]

    def until(self, condition):
        return self.bench.run_until(condition)

    def streams(self, count=10):
        """Wait for some more attitudes."""
        self.setpoints.clear()
        return self.until(lambda: self.setpoints[count - 1 :])[0]

    def says(self, words):
        """Wait for a new status with the words, and return it."""
        heard = self.bench.heard['diagnostics']
        heard.clear()
        texts = lambda: (status.message for each in heard for status in each.status)  # noqa: E731
        return self.until(lambda: next((text for text in texts() if words in text), None))


def test_it_takes_control_in_the_name_of_mavros_and_streams_an_attitude_locked_to_the_earth(bench):
    mavros = Mavros(bench, mavros_ids=[2, 192])
    mavros.until(lambda: mavros.owner == (2, 192))
    setpoint = mavros.streams()
    assert setpoint.flags == 4 | 8 | 16
    assert rotation_of(setpoint.q)[:, 0] == pytest.approx([0, math.cos(0.5), math.sin(0.5)])
    assert math.isnan(setpoint.angular_velocity_x)
    assert mavros.says('pointing') == 'pointing'
    assert not mavros.sent(ZOOM)  # The lens is fixed.


@pytest.mark.parametrize('levels', [False, True])
def test_a_gimbal_on_px4s_pwm_outputs_is_sent_its_joints_and_reports_them(bench, levels):
    attitudes = bench.listen(QuaternionStamped, 'camera_attitude')
    mavros = Mavros(bench, 'PX4 copter', gimbal_levels_itself=levels)
    body = Rotation.from_euler('ZYX', [1.0, 0.4, -0.2])
    pose = mavros.inputs['mavros/local_position/odom'].pose.pose
    pose.orientation = Quaternion(**dict(zip('xyzw', body.as_quat().tolist(), strict=True)))
    mavros.until(lambda: mavros.setpoints and not mavros.setpoints[-1].flags)
    joints, aimed = mavros.streams().q, [math.cos(0.5), 0, -math.sin(0.5)]
    base = Rotation.from_euler('z', 1.0) if levels else body
    assert base.apply(rotation_of(joints)[:, 0] * [1, -1, -1]) == pytest.approx(aimed)

    mavros.inputs[REPORT] = msg.GimbalDeviceAttitudeStatus(flags=32, q=joints)
    reported = lambda: attitudes and list(rotation_of(attitudes[-1].quaternion)[:, 0])  # noqa: E731
    mavros.until(lambda: reported() == pytest.approx(aimed))
    mavros.device = 154
    mavros.until(lambda: mavros.setpoints[-1].flags == 4 | 8 | 16)


@pytest.mark.parametrize('cause', ['guidance', 'camera_aim', 'mavros/local_position/odom', 'end'])
def test_the_gimbal_is_given_back_neutral_and_at_its_widest(bench, cause):
    mavros = Mavros(bench, **LENS)
    mavros.until(lambda: mavros.owner == (1, 191) and mavros.sent(ZOOM))
    mavros.streams()
    if cause == 'guidance':
        mavros.action = Action.STOP
    elif cause == 'end':
        mavros.process.send_signal(signal.SIGINT)
    else:
        del mavros.inputs[cause]
    mavros.until(lambda: mavros.owner == (0, 0) and mavros.sent(ZOOM)[-1].param2 == 0)
    mavros.until(lambda: mavros.setpoints[-1].flags == NEUTRAL)
    assert (mavros.sent(CONFIGURE)[-1].param1, mavros.sent(CONFIGURE)[-1].param2) == (-3, -3)


@pytest.mark.parametrize('firmware', ['ArduPilot 4.5.7 copter', 'PX4 copter'])
def test_zoom_is_sent_only_when_it_changes_and_is_broadcast_only_on_px4(bench, firmware):
    mavros = Mavros(bench, firmware, **LENS)
    mavros.until(lambda: mavros.sent(ZOOM))
    mavros.inputs['camera_aim'] = aim(2.01)
    mavros.streams()
    mavros.inputs['camera_aim'] = aim(6.0)
    mavros.until(lambda: mavros.sent(ZOOM)[1:])
    mavros.streams()
    first, second = zooms = mavros.sent(ZOOM)
    assert (first.param1, first.param2, second.param2) == pytest.approx((2, 10, 50))
    assert {each.broadcast for each in zooms} == {firmware.startswith('PX4')}
    # MAVROS would wait for the answer to a COMMAND_LONG that is no broadcast.
    assert second.broadcast or isinstance(second, srv.CommandInt.Request)


def test_it_says_when_zoom_is_refused_and_tries_again(bench):
    mavros = Mavros(bench, accepts=False, **LENS)
    mavros.says('pointing: the autopilot does not accept zoom')
    mavros.accepts = True
    mavros.until(lambda: mavros.says('pointing') == 'pointing')


def test_it_yields_to_a_ground_station_until_the_next_hand_over(bench):
    mavros = Mavros(bench, **LENS)
    mavros.until(lambda: mavros.owner == (1, 191))
    mavros.streams()
    mavros.owner = 255, 190
    mavros.says('standing by: MAVLink system 255, component 190 has the gimbal')
    mavros.commands.clear()
    mavros.setpoints.clear()
    mavros.says('has the gimbal')
    mavros.action = Action.STOP
    mavros.until(lambda: mavros.says('standing by') == 'standing by')
    assert not mavros.commands + mavros.setpoints
    mavros.action = Action.STEER
    mavros.until(lambda: mavros.owner == (1, 191))


def test_the_reported_attitude_is_published_and_faults_are_named(bench):
    attitudes = bench.listen(QuaternionStamped, 'camera_attitude')
    mavros = Mavros(bench)
    attitude = mavros.until(lambda: attitudes)[0]
    assert attitude.header.frame_id == 'map'
    assert heading_of(rotation_of(attitude.quaternion)) == pytest.approx(1.0)
    mavros.inputs[REPORT].failure_flags = 32
    mavros.says('a fault of its motor')
    del mavros.inputs[REPORT]
    mavros.says('the gimbal reports no attitude')
    mavros.inputs['camera_aim'] = aim(tilt=math.nan)
    mavros.says("needs a finite 'pan' and 'tilt'")
