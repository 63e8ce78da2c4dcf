import pytest
from diagnostic_msgs.msg import DiagnosticStatus
from nav_msgs.msg import Odometry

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
        return response

    bench.node.create_service(MessageInterval, 'mavros/set_message_interval', serve)
    bench.start('autopilot_node', clocked=False, stream_rate=4)
    inputs = {'mavros/state': state, 'mavros/local_position/odom': Odometry()}
    bench.feed = lambda: [bench.send(*each) for each in inputs.items()]
    bench.run_until(lambda: 'imu/data is slower than asked' in bench.status['message'])
    asked.clear()
    bench.run_until(lambda: len(asked) >= 3)
    assert dict(asked) == pytest.approx({31: 4, 33: 2, 24: 0.2})
    clients = bench.node.get_client_names_and_types_by_node('autopilot_node', bench.namespace)
    assert [name for name, _ in clients] == [f'{bench.namespace}/mavros/set_message_interval']
