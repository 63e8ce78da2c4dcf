"""`report BAG`, on bags that hold nothing but the design's own topics."""

import numpy as np
import pytest

pytest.importorskip('rosbags', reason='needs the bags extra')

from rosbags.rosbag2 import StoragePlugin, Writer
from rosbags.typesys import Stores, get_typestore

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.orbit import NAMES
from convoy_guidance_ros.nodes.flight_bag import read_run
from convoy_guidance_ros.sim.metrics import measure
from convoy_guidance_ros.sim.verdict import judge

STORE = get_typestore(Stores.ROS2_JAZZY)
START = 1.7e9


def make(kind, *fields):
    return STORE.types[kind.replace('/', '/msg/')](*fields)


def header(stamp, frame='map'):
    time = make('builtin_interfaces/Time', *divmod(round(stamp * 1e9), 10**9))
    return make('std_msgs/Header', time, frame)


def twist(speed, turn_rate):
    vectors = (speed, 0.0, 0.0), (0.0, 0.0, turn_rate)
    return make('geometry_msgs/Twist', *(make('geometry_msgs/Vector3', *v) for v in vectors))


def odometry(head, position):
    point = make('geometry_msgs/Point', position.real, position.imag, 0.0)
    pose = make('geometry_msgs/Pose', point, make('geometry_msgs/Quaternion', 0.0, 0.0, 0.0, 1.0))
    with_pose = make('geometry_msgs/PoseWithCovariance', pose, np.zeros(36))
    with_twist = make('geometry_msgs/TwistWithCovariance', twist(0.0, 0.0), np.zeros(36))
    return make('nav_msgs/Odometry', head, '', with_pose, with_twist)


def record(path, stamp_of, namespaces=('/uav',), storage=StoragePlugin.MCAP):
    """An agent 1 m outside a 100 m circle that moves east with a truck at its centre."""
    with Writer(path, version=9, storage_plugin=storage) as bag:
        connections = {}
        for t in np.arange(0, 80, 0.1).tolist():
            values, rates = np.array([2 * t, 0, 100, 100, 0]), np.array([2.0, 0, 0, 0, 0])
            ellipse = make(
                'sensor_msgs/JointState', header(START + t), NAMES, values, rates, rates[:0]
            )
            messages = {
                '/truck/odom': odometry(header(START + t), complex(2 * t)),
                '/van/odom': odometry(header(START + t, 'elsewhere'), 100 + 0j),
            }
            for space in namespaces:
                agent = odometry(header(stamp_of(t)), 2 * t + 101 * np.exp(0.1j * t))
                messages |= {f'{space}/ellipse': ellipse, f'{space}/odom': agent}
                messages[f'{space}/cmd_vel'] = twist(10.0, 0.4)
            for topic, message in messages.items():
                kind = message.__msgtype__
                if topic not in connections:
                    connections[topic] = bag.add_connection(topic, kind, typestore=STORE)
                bag.write(
                    connections[topic],
                    round((START + t) * 1e9),
                    STORE.serialize_cdr(message, kind),
                )
    return path


@pytest.mark.parametrize(
    ('stamp_of', 'storage'),
    [
        (lambda t: START + t, StoragePlugin.MCAP),
        (lambda t: 0, StoragePlugin.SQLITE3),
        (lambda t: 5 + t, StoragePlugin.MCAP),
    ],
    ids=['true stamps', 'zero stamps', 'years off'],
)
def test_a_flight_gives_the_figures_of_its_geometry(tmp_path, caplog, stamp_of, storage):
    run = read_run(record(tmp_path / 'bag', stamp_of, storage=storage))
    metrics = measure(run)
    assert (metrics.rms_error_m, metrics.closest_approach_m) == pytest.approx((1, 101), abs=1e-3)
    assert judge(run, metrics).can_orbit
    assert "/van/odom: frame 'elsewhere' is not the ellipse's frame 'map'" in caplog.text


def test_a_bag_of_several_agents_needs_a_namespace(tmp_path):
    bag = record(tmp_path / 'bag', lambda t: START + t, ('/one', '/two'))
    with pytest.raises(InputError, match='--namespace, from /one, /two'):
        read_run(bag)
    assert read_run(bag, 'two').target_names == ['/truck/odom']


def test_a_bag_without_an_ellipse_is_refused(tmp_path):
    with pytest.raises(InputError, match="no 'ellipse' topic"):
        read_run(record(tmp_path / 'bag', float, ()))
