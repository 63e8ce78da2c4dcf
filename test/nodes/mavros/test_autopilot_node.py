import pytest
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from nav_msgs.msg import Odometry
from support import AGENT

from convoy_guidance_ros.core.ellipse import Ellipse
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.planar import Motion, Pose
from convoy_guidance_ros.nodes.messages import ellipse_message, fix_message, odometry_message
from convoy_guidance_ros.nodes.supervision import read_mode


@pytest.fixture
def state():
    mavros = pytest.importorskip('mavros_msgs.msg', reason='mavros_msgs is not installed')
    return mavros.State(connected=True, guided=True)


def test_only_an_armed_vehicle_in_guided_or_offboard_obeys(bench, state):
    heard = bench.listen(DiagnosticStatus, 'vehicle_mode')
    bench.start('autopilot_node', clocked=False, stream_rate=0)
    bench.feed = lambda: bench.send('mavros/state', state)
    for state.mode, state.armed, words, obeying in [
        ('GUIDED', False, 'GUIDED, disarmed', False),
        ('GUIDED', True, 'GUIDED', True),
        ('RTL', True, 'RTL', False),
        ('OFFBOARD', True, 'OFFBOARD', True),
    ]:
        bench.run_until(lambda words=words: heard and heard[-1].message == words)
        assert read_mode(heard[-1]).obeying == obeying
    bench.run_until(lambda: bench.status['mode'] == 'OFFBOARD')
    state.connected = False
    bench.run_until(lambda: bench.status['state'] == 'no autopilot')


def test_only_slow_streams_are_asked_for_and_nothing_else_is_called(bench, state):
    from mavros_msgs.srv import MessageInterval

    asked = []

    def serve(request, response):
        asked.append((request.message_id, request.message_rate))
        response.success = True
        return response

    bench.node.create_service(MessageInterval, 'mavros/set_message_interval', serve)
    bench.start('autopilot_node', clocked=False, stream_rate=4)
    inputs = {'mavros/state': state, 'mavros/local_position/odom': Odometry()}
    bench.feed = lambda: [bench.send(*each) for each in inputs.items()]
    bench.run_until(lambda: 'imu/data is slower than asked' in bench.status['message'])
    asked.clear()
    bench.run_until(lambda: len(dict(asked)) >= 5)
    assert dict(asked) == pytest.approx({31: 4, 33: 2, 24: 0.2, 245: 5, 1: 5})
    clients = bench.node.get_client_names_and_types_by_node('autopilot_node', bench.namespace)
    called = {name.removeprefix(f'{bench.namespace}/mavros/') for name, _ in clients}
    assert called == {'set_message_interval', 'vehicle_info_get'}


def test_the_pilot_switches_it_on_is_told_and_gets_the_failsafe_mode_once(bench, state):
    from mavros_msgs.msg import RCIn, StatusText, SysStatus
    from mavros_msgs.srv import SetMode

    asked, texts = [], bench.listen(StatusText, 'mavros/statustext/send')

    def serve(request, response):
        asked.append(request.custom_mode)
        return response

    def told(text):
        return bench.run_until(lambda: any(e.text.startswith(f'Orbit: {text}') for e in texts))

    bench.node.create_service(SetMode, 'mavros/set_mode', serve)
    state.mode, state.armed = 'GUIDED', True
    sticks = RCIn(channels=[1000] * 8)
    inputs = {
        'mavros/state': state,
        'mavros/rc/in': sticks,
        'mavros/sys_status': SysStatus(sensors_present=1 << 16, sensors_health=1 << 16),
        'odom': odometry_message(Motion(Pose(200 + 0j, 1.6), 0j), 0, 'map', 'base_link'),
        'ellipse': ellipse_message(Orbit(Ellipse(0.0, 0.0, 200.0, 200.0, 0.0)), 0, 'map'),
    }
    bench.feed = lambda: [bench.send(*each) for each in inputs.items()]
    output = {'cmd_vel_topic': 'mavros/setpoint_velocity/cmd_vel', 'enable_stamped_cmd_vel': True}
    guidance = bench.start(
        'guidance_node', False, **AGENT, **output, enabled=False, answer_timeout=1e3
    )
    bench.start('autopilot_node', False, stream_rate=0, enable_channel=8, failsafe_mode='RTL')
    told('disabled')
    told('nothing subscribes to')
    sticks.channels[7] = 2000
    told('orbiting')
    assert asked == []
    guidance.kill()
    told('commands stopped: asking for RTL')
    told('RTL was not entered: take over')
    assert asked == ['RTL']


def guidance_says(state):
    values = [KeyValue(key='state', value=state), KeyValue(key='orbit_error', value='0')]
    return DiagnosticStatus(message=state, values=values)


def test_the_landing_mode_is_asked_for_once_in_each_return(bench, state):
    from mavros_msgs.srv import SetMode

    asked, reports = [], DiagnosticArray()

    def serve(request, response):
        asked.append(request.custom_mode)
        return response

    def say(mode, words):
        """Wait for two of the node's reports, so that it has had heartbeats in this state."""
        state.mode, reports.status = mode, [guidance_says(words)]
        reports.status[0].hardware_id = bench.namespace
        seen = len(bench.heard['diagnostics'])
        bench.run_until(lambda: len(bench.heard['diagnostics']) > seen + 1)

    bench.node.create_service(SetMode, 'mavros/set_mode', serve)
    state.armed = True
    bench.feed = lambda: (bench.send('mavros/state', state), bench.send('diagnostics', reports))
    bench.start('autopilot_node', False, stream_rate=0, landing_mode='LAND')
    say('LOITER', 'arrived')
    assert asked == []
    say('GUIDED', 'arrived')
    bench.run_until(lambda: asked)
    say('LAND', 'not in control')
    say('GUIDED', 'arrived')
    assert asked == ['LAND']
    say('GUIDED', 'orbiting')
    say('GUIDED', 'arrived')
    bench.run_until(lambda: asked == ['LAND', 'LAND'])


@pytest.mark.parametrize(('autopilot', 'frame', 'z'), [(3, 3, 0), (12, 0, 400)])
def test_home_is_reset_on_arming_and_moved_at_its_height(bench, state, autopilot, frame, z):
    from mavros_msgs.msg import Altitude, VehicleInfo
    from mavros_msgs.srv import CommandInt, VehicleInfoGet

    asked = []

    def serve(request, response):
        asked.append((request.command, request.param1, request.frame, request.x, request.z))
        return response

    def identify(_, response):
        response.vehicles = [VehicleInfo(autopilot=autopilot, type=2)]
        return response

    bench.node.create_service(CommandInt, 'mavros/cmd/command_int', serve)
    bench.node.create_service(VehicleInfoGet, 'mavros/vehicle_info_get', identify)
    inputs = {
        'mavros/state': state,
        'mavros/altitude': Altitude(amsl=430.0, relative=30.0),
        'landing_fix': fix_message(47.1, 8.0, 0, 'map'),
    }
    # Each heartbeat gives up the last question, so the bench must have time to answer it.
    bench.feed = lambda: bench.now % 1 or [bench.send(*each) for each in inputs.items()]
    bench.start('autopilot_node', False, stream_rate=0, endurance=600.0, move_home=True)
    state.mode = 'GUIDED'
    bench.run_until(lambda: bench.status.get('firmware'))
    assert asked == []
    state.armed = True
    bench.run_until(lambda: len(asked) == 2)
    assert asked == [(179, 1, 0, 0, 0), (179, 0, frame, 471_000_000, z)]
