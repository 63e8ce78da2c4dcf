"""The answers of routing services, for a road that goes 111 m east and then 111 m north."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.tracks import read_route
from convoy_guidance_ros.formats.tracks.maps.polyline import decode

ROAD = [(-0.001, 5), (-0.001, 5.001), (0, 5.001)]  # Ten times this is still on Earth.
LEGS = ROAD[:2], ROAD[1:]
LINE = {'type': 'LineString', 'coordinates': [place[::-1] for place in ROAD]}


def encode(places, scale=1e5, high=False):
    counts = np.round(np.array([(*place, 0.4)[: 2 + high] for place in places]) * scale)
    text = ''
    for step in np.diff(counts, axis=0, prepend=0).astype(int).flat:
        rest = 2 * step if step >= 0 else -2 * step - 1
        while rest >= 32:
            text, rest = text + chr(95 + rest % 32), rest // 32
        text += chr(63 + rest)
    return text


def osrm(geometry, key='routes', **more):
    return {'code': 'Ok', key: [{'geometry': geometry, 'distance': 221.9, **more}]}


ANSWERS = {
    'OSRM, GeoJSON': osrm(LINE),
    'OSRM, polyline': osrm(encode(ROAD), legs=[{'steps': []}]),
    'OSRM, polyline6': osrm(encode(ROAD, 1e6)),
    'OSRM, a match': osrm(encode(ROAD), 'matchings'),
    'OSRM, steps': osrm(
        encode(ROAD[::2]), legs=[{'steps': [{'geometry': encode(leg)} for leg in LEGS]}]
    ),
    'Valhalla': {'trip': {'legs': [{'shape': encode(leg, 1e6)} for leg in LEGS]}},
    'GraphHopper': {'paths': [{'points': LINE}]},
    'GraphHopper, heights': {'paths': [{'points': encode(ROAD, high=True), 'distance': 222}]},
    'GraphHopper, finer': {
        'paths': [{'points': encode(ROAD, 1e7), 'points_encoded_multiplier': 1e7}]
    },
    'openrouteservice': {
        'routes': [{'geometry': encode(ROAD, high=True), 'bbox': [0] * 6, 'summary': {}}]
    },
    'Google Directions': {'routes': [{'overview_polyline': {'points': encode(ROAD)}}]},
    'Google Routes': {'routes': [{'polyline': {'encodedPolyline': encode(ROAD)}}]},
    'TomTom': {
        'routes': [{'legs': [{'points': [{'latitude': a, 'longitude': b} for a, b in ROAD]}]}]
    },
    'GeoJSON with the same words': {
        'type': 'Feature',
        'properties': {'routes': [4]},
        'geometry': LINE,
    },
}


@pytest.fixture
def load(tmp_path):
    def load(answer, choice=''):
        (tmp_path / 'answer.json').write_text(json.dumps(answer))
        return read_route(f'{tmp_path}/answer.json{choice}')

    return load


def test_the_example_in_the_description_of_polylines_is_decoded():
    places = decode('_p~iF~ps|U_ulLnnqC_mqNvxq`@', 1e5, 2)
    assert places.tolist() == [[38.5, -120.2], [40.7, -120.95], [43.252, -126.453]]


@pytest.mark.parametrize('router', ANSWERS)
def test_each_answer_gives_the_road(load, router):
    route, source = load(ANSWERS[router])
    assert_allclose(route, [[0, 0], [111.319, 0], [111.319, 110.574]], atol=1e-3)
    assert source.origin == ROAD[0]


def test_an_alternative_is_chosen_by_number(load):
    answer = {'routes': [{'geometry': encode(leg)} for leg in LEGS]}
    with pytest.raises(InputError, match=r'answer\.json:/1'):
        load(answer)
    assert load(answer, ':/2')[1].origin == ROAD[1]


@pytest.mark.parametrize(
    ('answer', 'cause'),
    [
        ({'code': 'NoRoute', 'message': 'Impossible route', 'routes': []}, "'Impossible route'"),
        ({'speed': 3}, "neither GeoJSON's 'type' nor a router's route$"),
        (osrm(None), 'ask the router for its geometry'),
        (osrm(encode(ROAD)[:-1]), 'cut short'),
        (osrm('48.1,11.5'), 'not an encoded polyline'),
        (osrm(encode(ROAD), distance=9000), 'not 9,000 m long'),
        ({'routes': [7]}, "not a router's answer"),
    ],
)
def test_an_answer_without_a_road_is_refused_with_the_cause(load, answer, cause):
    with pytest.raises(InputError, match=cause):
        load(answer)
