"""A measurement is never a vehicle's name, however well it sorts the rows."""

import pytest
from drives import assert_drives, lon, read, table

from convoy_guidance_ros.core.errors import InputError


@pytest.fixture
def file(tmp_path):
    return tmp_path / 'drive.csv'


def two_providers(title, good, poor, behind=12, lag=0.1):
    """The poorer comes first. `{}` in a cell is a digit that changes from row to row."""
    return table(
        f'time,lat,lon,{title}',
        lambda t: f'{t},0,{lon(t, -behind)},{poor.format(t % 10)}',
        lambda t: f'{t + lag},0,{lon(t + lag)},{good.format(t % 10)}',
    )


@pytest.mark.parametrize(
    ('title', 'good', 'poor'),
    [
        ('horizontalAccuracy', '3.5', '16.25'),
        ('accuracy', '4', '12'),
        ('hAcc', '3.{}', '1{}.5'),
        ('HDOP', '1', '2'),
        ('vehicle accuracy (m)', '4', '12'),
        ('provider', 'gps', 'network'),
        ('source', 'GPS', 'fused'),
    ],
)
@pytest.mark.parametrize('lag', [0, 0.1])
def test_of_a_phones_two_providers_the_better_is_kept(file, caplog, title, good, poor, lag):
    tracks, source = read(file, two_providers(title, good, poor, lag=lag))
    assert_drives(tracks, 'drive')
    assert source.origin == pytest.approx((0, lon(lag)), abs=1e-8)
    assert f'told by {title!r}, so kept the best 21 of 42' in caplog.text


MEASURED = [
    ('altitude', '500', '547'),
    ('Number of satellites', '11', '0'),
    ('car speed', '5', '0'),
    ('fix', 'RTK', 'float'),
    ('Streuung', '2.5', '7.5'),
    ('Pegel', '-71', '-90'),
    ('range', '5 m', '20 m'),
    ('Vin', '12.1', '12.4'),
    ('target', '4.5', '5.5'),
    ('car (km/h)', '18', '19'),
]


@pytest.mark.parametrize(('title', 'first', 'second'), MEASURED)
def test_no_measurement_makes_two_vehicles_of_one(file, title, first, second):
    assert_drives(read(file, two_providers(title, first, second))[0], 'drive')


@pytest.mark.parametrize(('title', 'first', 'second'), MEASURED)
def test_vehicles_far_apart_are_not_taken_for_providers(file, title, first, second):
    with pytest.raises(InputError, match=r'keeps jumping.*vehicle=TITLE'):
        read(file, two_providers(title, first, second, behind=300))
    assert {track.name for track in read(file, columns=[f'vehicle={title}'])[0]} == {first, second}


@pytest.mark.parametrize('column', [('provider', 'gps', 'network'), ('accuracy', '4', '250')])
def test_a_provider_that_is_known_to_be_poor_may_be_far_off(file, column):
    assert_drives(read(file, two_providers(*column, behind=300))[0], 'drive')


@pytest.mark.parametrize(
    ('title', 'first', 'second'),
    [('id', '1.1', '1.2'), ('device', '1.0', '2.0'), ('icao24', '4e1234', '4060db')],
)
def test_names_that_look_like_amounts_stay_names(file, title, first, second):
    tracks, _ = read(file, two_providers(f'accuracy,{title}', f'4,{first}', f'9,{second}'))
    assert_drives(tracks, first, second)


def test_an_accuracy_that_explains_no_jumps_costs_no_samples(file, caplog):
    text = table('time,lat,lon,accuracy', lambda t: f'{t},0,{lon(t)},{3.5 + t % 2 * 9}')
    assert_drives(read(file, text)[0], 'drive')
    assert not caplog.text
