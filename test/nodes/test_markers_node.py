import math

import numpy as np
import pytest
import yaml
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from geometry_msgs.msg import PoseStamped
from hypothesis import given
from hypothesis import strategies as st
from support import AGENT, UTM, points
from visualization_msgs.msg import Marker, MarkerArray

from convoy_guidance_ros.core.discs import Discs, TrackStatus
from convoy_guidance_ros.core.ellipse import Ellipse
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.planar import Pose
from convoy_guidance_ros.core.safety.failsafe import Action
from convoy_guidance_ros.nodes.display import lettering
from convoy_guidance_ros.nodes.display.pen import INK, LETTER, Pen, printable
from convoy_guidance_ros.nodes.display.view import HIGH, LENS, WIDE, Follower, View
from convoy_guidance_ros.nodes.display.words import SMALL
from convoy_guidance_ros.nodes.messages import discs_message, ellipse_message, set_pose
from convoy_guidance_ros.parameter_file import config_directory

MIDDLE = 5000 + 2000j


def report(namespace, state, problem='', **values):
    status = DiagnosticStatus(hardware_id=namespace, message=f'{state}: {problem}')
    status.level = DiagnosticStatus.ERROR if problem else DiagnosticStatus.OK
    status.values = [KeyValue(key=k, value=v) for k, v in (values | {'state': state}).items()]
    return status


class Scene:
    """Three targets, of which two are in trouble, and two agents, of which one is."""

    def __init__(self, bench):
        self._bench, self.pictures = bench, bench.listen(MarkerArray, 'markers')
        states = np.array([TrackStatus.TRACKED, TrackStatus.LOST, TrackStatus.DOUBTED])
        places, zeros = MIDDLE + np.array([0, 150j, -150j]), np.zeros(3)
        discs = Discs(np.arange(3), places, zeros + 0j, zeros + 40, states, np.array([0, 12, 300]))
        home, mate = bench.namespace, f'{bench.namespace}/mate'
        reports = [
            report(home, 'encircling', lost_targets='', standoff='30'),
            report(home, 'orbiting', orbit_error='0', output=Action.STEER.value, wind_x='nan'),
            report(mate, 'no odometry', 'odom is silent', orbit_error='nan', output='zero'),
            report('/stranger', 'disabled', 'not ours', orbit_error='nan'),
        ]
        orbit = Orbit(Ellipse(MIDDLE.real, MIDDLE.imag, 300, 200, 0))
        self.inputs = {
            'keep_out': discs_message(discs, 1.0, 'map'),
            'ellipse': ellipse_message(orbit, 1.0, 'map'),
            'diagnostics': DiagnosticArray(status=reports),
        }
        for topic, offset in (('agent_pose', 300), ('mate/agent_pose', -300)):
            self.inputs[topic] = PoseStamped()
            set_pose(self.inputs[topic].pose, Pose(MIDDLE + offset, 0.0))
        bench.feed = lambda: [bench.send(*each) for each in self.inputs.items()]
        bench.start(
            'markers_node',
            clocked=False,
            **AGENT,
            target_topics=['/van/fix', '/bus/fix', '/car/fix'],
            agent_namespaces=['.', 'mate', home],
            geofence=[4000.0, 1000.0, 6000.0, 1000.0, 6000.0, 3000.0],
        )

    def layer(self, name):
        drawn = self.pictures[-1].markers if self.pictures else []
        return [each for each in drawn if each.ns == name and each.action == Marker.ADD]

    def says(self, layer, *texts):
        self._bench.run_until(lambda: {each.text for each in self.layer(layer)} >= set(texts))


def test_the_picture_names_everyone_and_says_what_is_wrong(bench):
    scene, own = Scene(bench), bench.namespace[1:]
    scene.says('names', 'van', 'bus: lost for 12 s', 'car: doubted for 5 min', 'mate: no odometry')
    scene.says(
        'status',
        'mate: no odometry, told to stop',
        f'{own}: orbiting',
        'mate: odom is silent',
        'nearest target 300 m, standoff 30 m, nearest two agents 600 m apart',
    )
    assert len(scene.layer('status')) == 4
    assert len(scene.layer('fence')[0].points) == 6
    shaded, ring = (
        np.array([complex(at.x, at.y) for at in each.points]) - MIDDLE
        for each in scene.layer('standoff')[:2]
    )
    assert np.abs(shaded) == pytest.approx(30)
    assert np.abs(ring) == pytest.approx(40)

    del scene.inputs['keep_out'], scene.inputs['ellipse']
    bench.run_until(lambda: not scene.layer('ellipse') and not scene.layer('targets'))
    assert any(each.text.startswith('van: lost for') for each in scene.layer('names'))
    assert all(each.lifetime.sec for each in scene.layer('status'))


def test_tf_has_only_our_two_frames_and_the_eye_sees_the_whole_orbit(bench):
    tf2 = pytest.importorskip('tf2_msgs.msg', reason='tf2_msgs needs a ROS installation')
    heard, _ = bench.listen(tf2.TFMessage, 'tf'), Scene(bench)

    def settled():
        follow, whole = (each.transform.translation for each in heard[-1].transforms)
        half_width = follow.z * math.tan(LENS / 2) * WIDE / HIGH
        centred = abs(complex(follow.x, follow.y) - MIDDLE) < 100
        return centred and 340 < half_width < 400 and whole.z > 2 * follow.z

    bench.run_until(lambda: heard and settled())
    frames = [(each.header.frame_id, f'/{each.child_frame_id}') for each in heard[-1].transforms]
    assert frames == [('map', f'{bench.namespace}/{name}_view') for name in ('convoy', 'route')]


@given(st.lists(points, min_size=1, max_size=8), st.sampled_from([0, UTM]), st.floats(0, 200))
def test_a_view_holds_its_points_below_the_status(places, origin, caption):
    view = View.of(origin + np.array(places), 1.0, caption)
    assert all(view.pulled_in(origin + at, caption) == origin + at for at in places)


def outline_of(text):
    """Return points all over a text marker."""
    across, up = np.meshgrid(*[np.linspace(-0.5, 0.5, 21)] * 2)
    middle = complex(text.pose.position.x, text.pose.position.y)
    return middle + text.scale.z * (LETTER * len(text.text) * across + 1j * up)


@pytest.mark.parametrize('distance', [330, 1000])
def test_a_label_at_any_edge_is_in_view_between_the_status_and_the_key(distance):
    view, status = View(0j, 1.0), 52
    lettering.key(key := Pen('map', 1.0), view, set(), 50)
    for way in np.exp(1j * np.radians(np.arange(0, 360, 15))).tolist():
        labels = lettering.Labels(pen := Pen('map', 1.0), view, status)
        labels.add('agent, 117 m up', INK, distance * way, 20, way)
        label = outline_of(pen.markers[-1])
        assert outline_of(key.markers[-1]).imag.max() <= label.imag.min()
        assert label.imag.max() <= HIGH / 2 - status
        assert np.abs(label.real).max() < WIDE / 2 + 1e-6
        assert np.abs(label - view.pulled_in(distance * way, status)).min() > SMALL / 2


@pytest.mark.parametrize('turn', [1, -1])
@pytest.mark.parametrize('radius', [15, 100])
def test_an_agents_label_is_outside_its_orbit_wherever_that_is_in_the_view(turn, radius):
    middle = 60 - 200j
    for angle in np.radians(np.arange(0, 360, 15)).tolist():
        pose = Pose(middle + radius * np.exp(1j * angle), angle + turn * math.pi / 2)
        labels = lettering.Labels(pen := Pen('map', 1.0), View(0j, 1.0), 52)
        labels.add('agent, 80 m up', INK, pose.position, 20, lettering.outboard(pose, middle))
        assert np.abs(outline_of(pen.markers[0]) - middle).min() > radius + 5


def test_the_layout_puts_the_camera_at_the_eye():
    """The whole route's sheet hangs so near the eye that a small offset cuts off its status."""
    layout = yaml.safe_load((config_directory() / 'convoy.rviz').read_text())
    views = layout['Visualization Manager']['Views']
    for view in (views['Current'], *views['Saved']):
        level = np.exp(1j * view['Yaw']) * math.cos(view['Pitch'])
        camera = view['Distance'] * np.array([level.real, level.imag, math.sin(view['Pitch'])])
        assert camera + [view['Focal Point'][axis] for axis in 'XYZ'] == pytest.approx(0, abs=1e-3)


def test_the_view_keeps_up_with_any_speed_and_eases_its_zoom():
    follower = Follower()
    follower.step(View(0j, 1.0), 0j, 0.1)
    view = follower.step(View(300 + 0j, 2.0), 300 + 0j, 0.1)
    assert view.centre == 300
    assert 1 < view.pixel < 1.2


def test_a_name_is_put_into_letters_that_rviz_has():
    assert printable('Škoda\n№ 車') == 'Skoda No ?'
