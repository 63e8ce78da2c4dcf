"""What goes into a saved page."""

from types import SimpleNamespace

import numpy as np
import pytest
from pyproj import Geod
from shapely.geometry import Point, Polygon

from convoy_guidance_ros.cli import main
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.localization.placement import Placement
from convoy_guidance_ros.page.chart import UNIT, Chart, zones_of
from convoy_guidance_ros.page.document import data_of, document
from convoy_guidance_ros.review.replay.graphs import time_unseen
from convoy_guidance_ros.review.replay.moments import moment
from convoy_guidance_ros.review.replay.site import Site
from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.scenario import load_scenario

pytest.importorskip('xstatic.pkg.leaflet', reason="needs the extra 'page'")


def places(line):
    return np.reshape(line, (-1, 2)).cumsum(axis=0) * UNIT


def test_a_line_is_true_to_a_centimetre_and_whole_across_the_antimeridian():
    found = places(Chart((-17.0, 179.9), 500j).line([500j, np.nan, 500j + 60e3]))
    longitude, latitude, _ = Geod(ellps='WGS84').fwd(179.9, -17.0, 90, 60e3)
    assert found == pytest.approx(np.array([[-17, 179.9], [latitude, longitude + 360]]), abs=1e-7)


def test_a_node_that_is_placed_by_its_fix_tells_the_page_where_the_earth_is():
    placement = Placement((), True, 0.5)
    assert placement.reported == {}
    placement.add_position(300 - 200j, 0.9, 20.0)
    for time in np.arange(1, 5, 0.1):
        placement.add_position(300 - 200j, time, 20.0)
        placement.add_fix(47.0, 8.0, time, time, 20.0)
    chart = Chart.as_reported(placement.reported['datum'])
    assert chart.degrees(300 - 200j)[0] == pytest.approx([47.0, 8.0], abs=1e-6)
    for text in ('', 'north', '91 0 0 0', '1 2 nan 0'):
        assert Chart.as_reported(text).datum == ()


def test_the_edges_of_zones_are_joined_into_rings():
    rings = [np.array([0, 10, 10j, 0]), np.array([50, 60, 60 + 9j, 50 + 9j, 50])]
    edges = np.concatenate([np.column_stack([ring[:-1], ring[1:]]) for ring in rings])
    zones = zones_of(Chart(), edges, [0, 0, 99, 0, 99, 99, 50, 120, 0, 99])
    assert [len(places(zone.rings[0])) for zone in zones] == [3, 4, 5]


def test_time_unseen_counts_for_the_target_that_has_waited_longest():
    seen = np.array([[1, 0, 0, 1, 1, 1], [1, 1, 0, 0, 0, 0], [0] * 6], bool).T
    targets = np.zeros(seen.shape, complex)
    targets[5, 1] = np.nan
    run = SimpleNamespace(times=np.arange(6.0), in_picture=seen, targets=targets, excluded=[2])
    assert time_unseen(run).tolist() == [0, 1, 2, 2, 3, 0]


def test_on_a_hill_the_footprint_holds_the_targets_that_were_in_the_picture():
    uphill = [-300.0, 1800.0, -400.0, 2400.0]
    camera = {'look_at': 'centre', 'field_of_view': [0.5, 0.3], 'camera_range': 900.0}
    scenario = load_scenario('hills', {'duration': 20, 'rate': 5, 'waypoints': uphill} | camera)
    run, site = evaluate(scenario), Site(Chart(scenario.origin))
    drawn = []
    for index in range(10, 100):
        shown = moment(run, site, index)
        outline = Polygon(places(shown['aircraft'][0].footprint))
        drawn.append([outline.contains(Point(places(car.at)[0])) for car in shown['cars']])
    assert 0.3 < np.mean(drawn) < 1
    assert np.mean(drawn == run.in_picture[10:]) > 0.9


def test_only_online_tiles_let_a_saved_page_reach_a_network():
    assert 'img-src data: "' in document('replay', {}, ())
    tiles = 'http://127.0.0.1:1/{z}/{x}/{y}.png', 'credit'
    assert 'img-src data: http://127.0.0.1:1"' in document('replay', {}, tiles)


def test_a_rehearsal_must_be_a_page_and_lends_its_place_to_a_flight_with_none(tmp_path):
    path, site = tmp_path / 'plan.html', Site(Chart())
    path.write_text('<html>')
    with pytest.raises(InputError, match='no page'):
        site.lay_over(path)
    path.write_text(document('replay', {'datum': [47, 8], 'paths': [[1, 2]]}, ()), 'utf-8')
    site.lay_over(path)
    assert (site.chart.datum, site.rehearsal) == ((47, 8), [[1, 2]])
    path.write_text(document('replay', {'datum': [], 'paths': []}, ()), 'utf-8')
    with pytest.raises(InputError, match='no place on Earth'):
        site.lay_over(path)


@pytest.mark.parametrize(
    ('options', 'cause'),
    [
        ('--background map.tif', 'add --report FILE.html'),
        ('--background map.tif --report run.html', 'give --datum'),
        ('--background map.tif --report run.html --datum 47,8', 'map.tif: no such file'),
    ],
)
def test_a_map_that_cannot_be_used_is_refused(tmp_path, monkeypatch, capsys, options, cause):
    monkeypatch.chdir(tmp_path)
    assert main(['evaluate', 'rover', *options.split()]) == 2
    assert cause in capsys.readouterr().err


@pytest.mark.long
def test_a_debrief_has_the_zones_and_the_ground_of_its_bag(tmp_path, monkeypatch):
    pytest.importorskip('rclpy', reason='needs ROS 2, or the jazzy or kilted extra')
    pytest.importorskip('rosbags', reason='bags need rosbags')
    monkeypatch.chdir(tmp_path)
    ring = [[-71.39, 44.2], [-71.38, 44.2], [-71.38, 44.21], [-71.39, 44.2]]
    (tmp_path / 'zone.json').write_text(f'{{"type": "Polygon", "coordinates": [{ring}]}}')
    mission = 'hills --duration 8 --set airspace=[zone.json] --set endurance=900'
    mission += ' --set landing_sites=[44.19,-71.405] --time-scale 3'
    assert main(f'sim {mission} --record bag --report plan.html'.split()) == 0
    assert main(['report', 'bag', '--report', 'flight.html', '--rehearsal', 'plan.html']) == 0
    plan, flight = data_of(tmp_path / 'plan.html'), data_of(tmp_path / 'flight.html')
    (((line,), *_),) = flight['plan']['zones']
    assert Polygon(places(line)[:, ::-1]).hausdorff_distance(Polygon(ring)) < 5e-6
    assert places(flight['sites']) == pytest.approx(np.array([[44.19, -71.405]]), abs=1e-6)
    assert flight['plan']['rehearsal'] == plan['paths'] and flight['tiles']
    planned, flown = (each['moments'][-1]['aircraft'][0][5][-1].split() for each in (plan, flight))
    assert flown[-1] == 'ground' and float(flown[0]) == pytest.approx(float(planned[0]), abs=3)
