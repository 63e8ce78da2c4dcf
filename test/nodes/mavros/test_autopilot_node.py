import pytest
from diagnostic_msgs.msg import DiagnosticStatus
from nav_msgs.msg import Odometry
from support import AGENT

from convoy_guidance_ros.core.ellipse import Ellipse
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.planar import Motion, Pose
from convoy_guidance_ros.nodes.messages import ellipse_message, odometry_message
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
