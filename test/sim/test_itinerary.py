"""Halts and changes of speed along a route."""

import json

import numpy as np
import pytest

from convoy_guidance_ros.cli import main
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.parameters.convoy import ConvoySettings
from convoy_guidance_ros.sim.routes import make_route

STEP = 0.1  # s
LINE = {'waypoints': [0, 0, 5000, 0], 'convoy_speed': 10, 'gap': 50, 'corner_time': 0}
LINE |= {'max_target_speed': 10}
PER_DEGREE = 111_319.5  # m along the equator


def route_of(**values):
    return make_route(ConvoySettings(target_topics=['a', 'b', 'c'], **{**LINE, **values}))


def drive(route):
    along = route.positions(np.arange(0, route.duration + 10, STEP)).real
    return along, np.diff(along, axis=0) / STEP


def test_the_leader_halts_where_and_for_as_long_as_it_is_told():
    along, _ = drive(route_of(halts=['3 km', '2 min', '1.2 km', '30 s', 0, 45]))
    for place, wait in (100, 45), (1200, 30), (3000, 120):
        assert STEP * np.sum(abs(along[:, -1] - place) < 1e-3) == pytest.approx(wait, abs=0.3)


def test_a_lower_speed_is_reached_by_its_place_and_a_higher_one_begins_there():
    along, speeds = drive(route_of(speed_changes=['1 km', '18 km/h', '2 km', '72 km/h']))
    at = np.interp([900, 1001, 1999, 2200], along[1:, -1], speeds[:, -1])
    assert at == pytest.approx([10, 5, 5, 20], abs=0.01)


@pytest.mark.parametrize('seed', range(10))
def test_cars_brake_and_pull_away_lawfully_and_keep_apart(seed):
    random = np.random.default_rng(seed)
    places = random.choice([0, 100, 101, 130, 2000, 2010, 4990, 5000], (2, 4))
    halts = np.column_stack([places[0], random.uniform(0, 60, 4)]).ravel()
    changes = np.column_stack([places[1], random.uniform(2, 25, 4)]).ravel()
    along, speeds = drive(route_of(halts=halts, speed_changes=changes))
    assert speeds.min() > -1e-6 and speeds.max() < max(10, *changes[1::2]) + 1e-6
    assert np.abs(np.diff(speeds, axis=0)).max() / STEP < 1.5 + 1e-3
    assert np.diff(along).min() > 35 - 1e-6
    assert along[-1] == pytest.approx([4930, 4965, 5000])


def test_every_lap_of_a_loop_has_its_halt():
    square = [0, 0, 500, 0, 500, 500, 0, 500, 0, 0]
    route = route_of(waypoints=square, halts=[10, 60], speed_changes=[1500, 5])
    leader = route.track(2, np.arange(0, 4 * route.duration, STEP))
    assert STEP * np.sum(abs(leader - 10) < 1e-3) == pytest.approx(240, abs=1)
    assert np.abs(np.diff(leader)).max() / STEP < 10 + 1e-3


def geojson(tmp_path, latitude=0.001, **properties):
    line = {'type': 'LineString', 'coordinates': [[10, 0], [10.05, 0]]}
    point = {'type': 'Point', 'coordinates': [10.02, latitude], 'properties': properties}
    path = tmp_path / 'day.geojson'
    path.write_text(json.dumps({'type': 'GeometryCollection', 'geometries': [line, point]}))
    return str(path)


def test_a_geojson_point_marks_the_nearest_place_on_the_line(tmp_path):
    route = route_of(route_file=geojson(tmp_path, halt='5 min', convoy_speed=4, speed=99))
    at = pytest.approx(0.02 * PER_DEGREE, abs=1)
    assert route.itinerary == ([(at, 300)], [(at, 4)])
    assert "halts 5 min at 2.226 km (with its file's marks)" in route.description


def test_a_gpx_route_point_marks_its_own_pass_of_a_road_driven_twice(tmp_path):
    path = tmp_path / 'day.gpx'
    path.write_text(
        '<gpx version="1.1"><wpt lat="0" lon="10.005"><cmt>convoy_speed=18 km/h</cmt></wpt><rte>'
        '<rtept lat="0" lon="10"><desc>Halt 2; halt: if asked</desc></rtept>'
        '<rtept lat="0" lon="10.02"/><rtept lat="0" lon="10.01"><desc>Halt:&#160;90 s, fuel</desc>'
        '</rtept></rte></gpx>'
    )
    halts, changes = route_of(route_file=str(path)).itinerary
    assert halts == [(pytest.approx(0.03 * PER_DEGREE, abs=1), 90)]
    assert changes == [(pytest.approx(0.005 * PER_DEGREE, abs=1), 5)]


@pytest.mark.parametrize(
    ('mark', 'words'),
    [
        ({'halt': '5 km'}, "0.001,10.02: 'halt' must be a time"),
        ({'convoy_speed': 0}, "'convoy_speed' must be at least"),
        ({'halt': 60, 'latitude': 0.1}, 'm off the route'),
    ],
)
def test_a_bad_mark_is_refused_by_its_place(tmp_path, mark, words):
    with pytest.raises(InputError, match=words):
        route_of(route_file=geojson(tmp_path, **mark))


@pytest.mark.parametrize(
    ('values', 'words'),
    [
        ({'halts': ['1 km']}, 'must hold pairs'),
        ({'halts': ['5 min', '1 km']}, 'must be a length'),
        ({'halts': ['6 km', 60]}, 'at 6,000 m, on a route of 5,000 m'),
        ({'speed_changes': [100, 0]}, "to stop, see 'halts'"),
        ({'halts': [100, 5], 'traffic': [1]}, "cannot have 'traffic'"),
        ({'halts': [100, 5], 'route': 'lissajous'}, 'need --route'),
    ],
)
def test_an_itinerary_that_cannot_be_driven_is_refused(values, words):
    with pytest.raises(InputError, match=words):
        route_of(**values)


def test_the_command_line_takes_them_and_the_summary_says_so(capsys):
    words = 'evaluate road_convoy --duration 5 --halts 1.2 km 5min --speed-changes 500 20km/h'
    assert main(words.split()) == 0
    said = ' '.join(capsys.readouterr().out.split())
    assert '20 km/h at 500 m, halts 5 min at 1.2 km' in said
