"""`report BAG`, on bags that hold nothing but the design's own topics."""

import numpy as np
import pytest
from bags import JOINT_STATE, START, TWIST, blank, odometry, write_bag
from support import ROOT

from convoy_guidance_ros.core.camera.view import View
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.orbit import NAMES
from convoy_guidance_ros.review.flight_bag import read_run
from convoy_guidance_ros.review.metrics import measure
from convoy_guidance_ros.review.verdict import judge


def stamped(message, stamp):
    message.header.stamp.sec, message.header.stamp.nanosec = divmod(round(stamp * 1e9), 10**9)
    return message


def record(path, stamp_of, namespaces=('/uav',), storage='MCAP', filming=False):
    """An agent 1 m outside a 100 m circle that moves east with a truck at its centre."""
    command, rows = blank(TWIST), []
    command.linear.x, command.angular.z = 10.0, 0.4
    for t in np.arange(0, 80, 0.1).tolist():
        ellipse = stamped(blank(JOINT_STATE), START + t)
        ellipse.header.frame_id, ellipse.name = 'map', NAMES
        ellipse.position = np.array([2 * t, 0, 100, 100, 0])
        ellipse.velocity = np.array([2.0, 0, 0, 0, 0])
        position = 2 * t + 101 * np.exp(0.1j * t)
        agent = stamped(odometry(position.real, position.imag), stamp_of(t))
        agent.pose.pose.orientation.w = 1.0
        rows.append(('/truck/odom', t, stamped(odometry(2 * t, 0), START + t)))
        rows.append(('/van/odom', t, stamped(odometry(100, 0, 'elsewhere'), START + t)))
        if filming:  # It looks north for the whole lap, 45 degrees down and 90 across.
            view = stamped(blank(JOINT_STATE), START + t)
            values = np.pi / 2, np.pi / 4, 0, np.pi / 2, 101, 0, np.pi / 2, 1, 1000, 500, 0
            view.name, view.position = list(View._fields), np.array(values)
            rows.append(('/uav/camera_view', t, view))
        for space in namespaces:
            for name, message in (('ellipse', ellipse), ('odom', agent), ('cmd_vel', command)):
                rows.append((f'{space}/{name}', t, message))
    return write_bag(path, rows, storage)


@pytest.mark.parametrize(
    ('stamp_of', 'storage'),
    [
        (lambda t: START + t, 'MCAP'),
        (lambda t: 0, 'SQLITE3'),
        (lambda t: 5 + t, 'MCAP'),
    ],
    ids=['true stamps', 'zero stamps', 'years off'],
)
def test_a_flight_gives_the_figures_of_its_geometry(tmp_path, caplog, stamp_of, storage):
    run = read_run(record(tmp_path / 'bag', stamp_of, storage=storage))
    metrics = measure(run)
    assert (metrics.rms_error_m, metrics.closest_approach_m) == pytest.approx((1, 101), abs=1e-3)
    assert judge(run, metrics).can_orbit
    assert "/van/odom: frame 'elsewhere' is not the ellipse's frame 'map'" in caplog.text


def test_the_picture_is_judged_from_the_recorded_views(tmp_path):
    run = read_run(record(tmp_path / 'bag', lambda t: START + t, filming=True))
    sine, cosine = np.sin(0.1 * run.times), np.cos(0.1 * run.times)
    inside = (sine < 0) & (abs(cosine) < (1 - sine) / np.sqrt(2))
    assert (run.in_picture[:, 0] != inside).sum() <= 2
    assert measure(run).detail == {'/truck/odom': pytest.approx(500 / np.hypot(101, 101))}


def test_a_bag_of_the_first_release_gives_the_figures_that_it_gave():
    run = read_run(ROOT / 'test' / 'review' / 'bags' / 'version_1')
    metrics = measure(run)
    assert judge(run, metrics) == ([], [])
    assert (len(run.target_names), run.standoff, metrics.duration_s) == (3, 1.5, 74.5)
    assert metrics.rms_error_m == pytest.approx(0.020476, rel=1e-4)
    assert metrics.closest_approach_m == pytest.approx(1.593679)
    assert metrics.longest_wait_s == pytest.approx(24.9275)


def test_a_bag_of_the_second_release_gives_the_figures_that_it_gave():
    run = read_run(ROOT / 'test' / 'review' / 'bags' / 'version_2')
    metrics = measure(run)
    assert (len(run.team), len(run.target_names), metrics.duration_s) == (2, 3, 69.5)
    assert (run.standoff, run.separation) == (1.5, 1.5)
    assert metrics.rms_error_m == pytest.approx(0.026226, rel=1e-4)
    assert metrics.closest_approach_m == pytest.approx(1.627636)
    assert metrics.closest_between_agents_m == pytest.approx(6.508839)
    assert metrics.longest_wait_s == pytest.approx(14.680482)


def test_a_bag_of_the_third_release_gives_the_figures_that_it_gave():
    run = read_run(ROOT / 'test' / 'review' / 'bags' / 'version_3')
    metrics = measure(run)
    assert (len(run.target_names), run.max_speed, metrics.duration_s) == (3, 1.3, 59.5)
    assert np.isfinite(run.racetracks[-1]).all()
    assert metrics.rms_error_m == pytest.approx(0.038052, rel=1e-4)
    assert metrics.closest_approach_m == pytest.approx(1.480775)
    assert metrics.mean_perimeter_m == pytest.approx(23.568866)


def test_a_bag_of_several_agents_needs_a_namespace(tmp_path):
    bag = record(tmp_path / 'bag', lambda t: START + t, ('/one', '/two'))
    with pytest.raises(InputError, match='--namespace, from /one, /two'):
        read_run(bag)
    assert read_run(bag, 'two').target_names == ['/truck/odom']


def test_a_bag_without_an_ellipse_is_refused(tmp_path):
    with pytest.raises(InputError, match="no 'ellipse' topic"):
        read_run(record(tmp_path / 'bag', float, ()))
