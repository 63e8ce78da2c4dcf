import dataclasses
import importlib.util
import re

import numpy as np
import pytest
from geometry_msgs.msg import Twist
from nav_msgs.msg import Odometry
from shapely.geometry import Point
from support import AGENT, ROOT
from visualization_msgs.msg import Marker, MarkerArray

from benchmark.faults.layered_airspace import Volume, write_volumes
from convoy_guidance_ros.bringup.live import simulate
from convoy_guidance_ros.review.flight_bag import read_run
from convoy_guidance_ros.review.judging import airspace
from convoy_guidance_ros.review.metrics import measure
from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.scenario import load_scenario
from convoy_guidance_ros.style import COLOURS


@pytest.mark.long
def test_separate_processes_fly_what_evaluate_flies_and_drop_no_step(tmp_path):
    short = {'duration': 60, 'settle_time': 50}
    scenario = load_scenario('paper_sim_2', short)
    bag = tmp_path / 'bag' if importlib.util.find_spec('rosbags') else None
    live = simulate(scenario, 1e6, lambda _: None, bag)
    # Live, the first fit races with guidance's first report of its performance envelope, and the
    # winner shapes the orbit for minutes. Compare with the offline run that starts the same way.
    report_missed = load_scenario('paper_sim_2', short | {'encirclement_down': [0, 0.12]})
    offline = min(
        map(evaluate, (scenario, report_missed)),
        key=lambda run: np.abs(run.ellipses[10] - live.ellipses[10]).max(),
    )
    assert live.times[: len(offline.times) - 1] == pytest.approx(offline.times[:-1])
    assert live.ellipses[1190] == pytest.approx(offline.ellipses[1190], abs=2)
    ours, expected = measure(live), measure(offline)
    assert ours.capture_time_s == pytest.approx(expected.capture_time_s, abs=8)
    assert ours.rms_error_m == pytest.approx(expected.rms_error_m, abs=0.02)
    assert ours.mean_perimeter_m == pytest.approx(expected.mean_perimeter_m, rel=0.002)
    if bag:
        replayed = measure(dataclasses.replace(read_run(bag), settle_time=50))
        assert replayed.mean_range_m == pytest.approx(ours.mean_range_m, rel=0.01)


@pytest.mark.long
def test_a_bag_is_judged_by_the_heights_and_times_of_its_zones(tmp_path):
    pytest.importorskip('rosbags')
    over = Volume(Point(0, 0).buffer(500), floor=(80, 'AGL'), hours=(10, 20))
    values = write_volumes([over], tmp_path / 'zones.geojson') | {'duration': 40, 'rate': 10}
    values |= {'altitude': 60.0, 'max_relief': 0.0}
    live = simulate(load_scenario('mavros_copter', values), 8, lambda _: None, tmp_path / 'bag')
    (tmp_path / 'zones.geojson').unlink()
    for run in (live, read_run(tmp_path / 'bag')):
        assert not list(airspace.findings(run))
        (breach,) = airspace.findings(dataclasses.replace(run, z=run.z + 25))
        assert re.search('It was inside .* from 10 to 20 s, by up to 5 m', breach.words)


def assert_topics_are_documented(bench):
    page = (ROOT / 'docs' / 'topics.md').read_text()
    for topic, (kind,) in bench.node.get_topic_names_and_types():
        name = re.sub('.*/claims$', 'claims', topic.removeprefix(f'{bench.namespace}/'))
        if name != topic and not name.startswith('target_'):
            assert re.search(rf'`/?{name}` \| {kind.replace("/msg", "")}', page), name


def test_the_loop_closes_in_real_time_and_every_layer_is_drawn(bench):
    scenario = load_scenario('rover')
    markers = bench.listen(MarkerArray, 'markers')
    for name in ('markers', 'guidance', 'unicycle', 'encirclement', 'convoy'):
        bench.start(f'{name}_node', clocked=False, **getattr(scenario, name).values())

    def drawn():
        return {each.ns: each for each in markers[-1].markers if each.action == Marker.ADD}

    bench.wait(lambda: markers and drawn().keys() >= COLOURS.keys())
    bench.wait(lambda: len(drawn()['trail'].points) > 5 and len(drawn()['targets'].points) == 3)
    rim = drawn()['ellipse']
    assert rim.type == Marker.LINE_STRIP
    assert rim.points[0].x == pytest.approx(rim.points[-1].x)
    assert_topics_are_documented(bench)
    assert all(each.color.a > 0 for each in drawn().values())
    assert rim.header.frame_id == 'map'


def test_the_unicycle_obeys_and_stops_when_commands_do(bench):
    heard, command = bench.listen(Odometry, 'odom'), Twist()
    command.linear.x = 99.0
    bench.start('unicycle_node', **AGENT)
    bench.feed = lambda: bench.send('cmd_vel', command)
    bench.run_until(lambda: heard and heard[-1].twist.twist.linear.x == 15)
    bench.feed = lambda: None
    bench.run_until(lambda: heard[-1].twist.twist.linear.x == 0)
    assert heard[-1].pose.pose.position.x > 7
