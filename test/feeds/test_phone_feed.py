"""The OsmAnd protocol, in the forms that the apps' sources give it."""

import json
from urllib.parse import urlencode

import pytest
from hearing import EPOCH, Heard, at, iso
from hypothesis import given
from hypothesis import strategies as st

from convoy_guidance_ros.feeds.osmand import PhoneFeed

SECRET = 'c0ffee/+ c0ffee'
FIELDS = {'id': 'tail', 'lat': 47.5, 'lon': -8.25, 'timestamp': int(EPOCH), 'accuracy': 6.5}
COORDS = {'latitude': 47.5, 'longitude': -8.25, 'accuracy': 6.5, 'speed': -1, 'heading': -1}
LOCATION = {'timestamp': iso(0), 'coords': COORDS, 'is_moving': True, 'battery': {'level': 0.5}}


def form(**changes):
    return urlencode(
        {key: value for key, value in (FIELDS | changes).items() if value is not None}
    )


def hear(target, body='', secret=''):
    heard = Heard('tail')
    heard.status, heard.text = PhoneFeed(heard, secret).receive(target, body.encode(), '', at(1))
    return heard


@pytest.mark.parametrize(
    ('target', 'body'),
    [
        (f'/?{form()}', ''),
        ('/', form()),
        ('/?id=tail', form(id=None)),
        (f'/?{form(id=None, deviceid="tail")}', ''),
        (f'/?{form(lat=None, lon=None, location="47.5,-8.25")}', ''),
        *((f'/?{form(timestamp=time)}', '') for time in (int(EPOCH * 1000), EPOCH, iso(0))),
        (f'/?{form(timestamp="2027-01-15T09:00:00+01:00")}', ''),
        (f'/?{form(timestamp="2027-01-15 08:00:00")}', ''),
        ('/', json.dumps({'device_id': 'tail', 'location': LOCATION})),
        ('/', json.dumps({'device_id': 'tail', 'location': [{}, LOCATION]})),
        ('/', json.dumps(FIELDS)),
    ],
)
def test_every_form_gives_the_same_fix(target, body):
    heard = hear(target, body)
    (fix,) = heard.fixes
    assert (fix.latitude, fix.longitude, fix.accuracy) == (47.5, -8.25, 6.5)
    assert (heard.status, heard.times) == (200, [0])


@pytest.mark.parametrize('accuracy', [None, '', 0.0, -1, 'nan', 'null'])
def test_an_unknown_accuracy_stays_unknown(accuracy):
    assert hear(f'/?{form(accuracy=accuracy)}').fixes[0].accuracy is None


@pytest.mark.parametrize(
    'changes',
    [{'timestamp': EPOCH - 600}, {'id': 'van'}, {'lat': None, 'lon': None}, {'valid': 'false'}],
)
def test_a_fix_that_is_not_used_is_still_acknowledged_so_that_the_phone_moves_on(changes):
    heard = hear(f'/?{form(**changes)}')
    assert (heard.status, heard.fixes) == (200, [])
    assert heard.text.startswith('not used')


@pytest.mark.parametrize(
    ('changes', 'named'),
    [({'id': None}, 'id'), ({'lat': '{0}'}, 'lat'), ({'timestamp': 'x'}, 'timestamp')],
)
def test_a_request_that_cannot_be_read_is_told_which_field(changes, named):
    heard = hear(f'/?{form(**changes)}')
    assert (heard.status, heard.fixes) == (400, [])
    assert f"'{named}'" in heard.text


@pytest.mark.parametrize(
    ('target', 'status'),
    [
        (f'/c0ffee%2F+%20c0ffee/?{form()}', 200),
        (f'/?{form(secret=SECRET)}', 200),
        (f'/?{form()}', 403),
        (f'/c0ffee?{form(secret=SECRET[:-1])}', 403),
        (f'/?{form(secret=SECRET, id=f"van {SECRET}")}', 400),
        (f'/?{form(secret=SECRET, lat=SECRET)}', 400),
    ],
)
def test_the_secret_is_needed_and_is_never_repeated(target, status):
    heard = hear(target, secret=SECRET)
    assert (heard.status, bool(heard.fixes)) == (status, status == 200)
    assert 'c0ffee' not in f'{heard.text} {heard.unnamed(1)} {heard.last_refusal(1)}'


leaves = st.none() | st.booleans() | st.integers() | st.floats() | st.text() | st.just(10**400)
keys = st.sampled_from([*FIELDS, *COORDS, *LOCATION, 'location', 'device_id', 'secret', 'valid'])
values = st.recursive(
    leaves, lambda inner: st.lists(inner) | st.dictionaries(keys, inner), max_leaves=5
)


@given(st.dictionaries(keys, values, max_size=3), st.booleans(), st.text())
def test_any_request_gets_an_answer_and_gives_a_place_or_nothing(changes, as_json, path):
    body = json.dumps(FIELDS | changes) if as_json else urlencode(FIELDS | changes)
    heard = hear(path, body)
    assert heard.status in (200, 400)
    assert all(abs(fix.latitude) <= 90 for fix in heard.fixes)
    assert all(-60 <= time <= 1 for time in heard.times)


def test_json_of_any_depth_is_refused():
    assert hear('/', '{"location":' + '[' * 16000).status == 400
