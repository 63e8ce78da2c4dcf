import json
import math
from pathlib import Path

import numpy as np
import pytest
from pyproj import Geod
from shapely.geometry import Point, Polygon

from convoy_guidance_ros.core.airspace.zones import Level, Period
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.airspace import read_airspace

SAMPLES = Path(__file__).parent / 'samples'
HOUR, DAY, MARCH = 3600, 86_400, 1_803_859_200  # The last is Monday 2027-03-01 00:00 UTC.
SQUARE = [[8, 47], [8.01, 47], [8.01, 47.01], [8, 47.01]]
BOW_TIE = [[8, 47], [8.01, 47.01], [8.01, 47], [8, 47.01]]
CENTRE = 'V X=47:00:00 N 008:00:00 E\n'
CIRCLE, HEAD = f'{CENTRE}DC 1\n', 'AC P\nAL GND\nAH UNL\n'
TRIANGLE = 'DP 47N 8E\nDP 47N 9E\nDP 48N 8E\n'


@pytest.fixture
def read(tmp_path):
    """Return the zones of a text or of JSON, and the notes after the summary as one text."""

    def read(content, name='zones.txt', after='', encoding='utf-8'):
        text = content if isinstance(content, str) else json.dumps(content)
        (tmp_path / name).write_text(text, encoding=encoding)
        zones, notes = read_airspace([f'{tmp_path / name}{after}'])
        return zones, '\n'.join(notes[1:])

    return read


def drawn(rings=(SQUARE,), **properties):
    geometry = {'type': 'Polygon', 'coordinates': rings}
    return {'type': 'Feature', 'properties': properties, 'geometry': geometry}


def ed318(rings=(SQUARE,), layer=None, **properties):
    feature = drawn(rings, **{'type': 'PROHIBITED', **properties})
    feature['geometry']['layer'] = layer or {}
    return feature


def covers(zone, east, north):
    return any(Polygon(each[0], each[1:]).covers(Point(north, east)) for each in zone.polygons)


def level(metres, above):
    return Level(pytest.approx(metres), above)


@pytest.mark.parametrize('name', ['a.json', 'a.geojson', 'a'])
@pytest.mark.parametrize('sample', ['country_ed269.json', 'country_ed318.json'])
def test_both_eurocae_formats_give_each_volume_its_heights_and_times(sample, name, read):
    (circle, shelf), notes = read((SAMPLES / sample).read_text(), name, encoding='utf-8-sig')
    assert (circle.centre, circle.radius, notes) == ((47, 8), 500, '')
    assert (circle.floor, circle.ceiling) == (None, Level(120, 'ground'))
    assert (shelf.floor, shelf.ceiling) == (level(152.4, 'ground'), level(1524, 'sea'))
    assert shelf.name.endswith("'P1 Castle'")
    nights = tuple((day * DAY + 20 * HOUR, day * DAY + 28 * HOUR) for day in (0, 6))
    assert circle.periods == shelf.periods == (Period(MARCH + 8 * HOUR, MARCH + DAY, nights),)


def test_ed269_is_read_in_any_wrapper(read):
    document = json.loads((SAMPLES / 'country_ed269.json').read_text())
    zones = document['features']
    for wrapped in (zones, zones[0], {'UASZoneList': zones}, [document]):
        assert read(wrapped) == read(document)


def test_a_users_own_area_may_be_added_to_an_ed318_file(read):
    features = [
        ed318(name='Inclusion school'),
        drawn([[[7, 46], [9, 46], [8, 49]]], name='stay in'),
    ]
    zones, _ = read({'type': 'FeatureCollection', 'features': features})
    assert [zone.stay_in for zone in zones] == [False, True]


@pytest.mark.parametrize(
    ('word', 'restriction'),
    [
        ('REQ_AUTHORIZATION', 'permission'),
        ('CONDITIONAL', 'permission'),
        ('NO_RESTRICTION', 'information'),
        ('SOMETHING', 'prohibited'),
    ],
)
def test_eurocae_restrictions(word, restriction, read):
    (zone,), notes = read(ed318(type=word))
    assert (zone.restriction, zone.kind) == (restriction, word)
    assert ('unknown restriction' in notes) == (word == 'SOMETHING')


def test_heights_above_the_ellipsoid_are_widened_by_the_worst_geoid(read):
    layer = {'lower': 300, 'upper': 500, 'lowerReference': 'WGS84', 'upperReference': 'WGS84'}
    (zone,), notes = read(ed318(layer=layer))
    assert (zone.floor, zone.ceiling) == (Level(214, 'sea'), Level(607, 'sea'))
    assert 'ellipsoid' in notes


def test_a_thousand_zones_from_sunrise_hold_all_day_and_make_one_note(read):
    daylight = {'day': ['ANY'], 'startEvent': 'SR', 'endTime': '18:00:00Z'}
    period = {'endDateTime': '2027-03-01T00:00:00Z', 'schedule': [daylight]}
    zones, notes = read([ed318(limitedApplicability=[period])] * 1000)
    assert {zone.periods for zone in zones} == {(Period(-math.inf, MARCH),)}
    assert 'zone 1 and 999 more: hours are not understood' in notes
    assert '\n' not in notes


@pytest.mark.parametrize(
    ('rings', 'inside', 'outside'),
    [
        ([BOW_TIE], [(8.005, 47.001), (8.001, 47.005)], (8.02, 47)),
        ([[*SQUARE, [7.9, 47.01], [8, 47.01]]], [(8.005, 47.005), (7.95, 47.01)], (7.99, 47.005)),
        ([SQUARE[:2]], [(8.005, 47)], (8.005, 47.001)),
        ([SQUARE[:1]], [(8, 47)], (8.001, 47)),
        ([SQUARE, [[9, 47], [9.1, 47], [9, 47.1]]], [(8.005, 47.005), (9.01, 47.01)], (8.5, 47)),
        ([[[170, 0], [-160, 0], [-160, 5], [170, 5]]], [(171, 1), (-161, 1)], (171, 6)),
        ([[[-180, -90], [180, -90], [180, 90], [-180, 90]], SQUARE], [(8.5, 47)], (8.005, 47.005)),
    ],
)
def test_a_faulty_published_polygon_is_replaced_by_one_that_covers_it(
    rings, inside, outside, read
):
    (zone,), notes = read(ed318(rings))
    assert all(covers(zone, *place) for place in inside)
    assert not covers(zone, *outside)
    assert 'faulty shape' in notes


def test_a_large_drawing_is_repaired_but_never_a_stay_in_area(read):
    assert 'faulty' in read({'type': 'FeatureCollection', 'features': [drawn([BOW_TIE])] * 21})[1]
    with pytest.raises(InputError, match='edges cross'):
        read(ed318([BOW_TIE]), after=':/stay_in')


def test_a_zone_with_no_position_is_named(read):
    zones, notes = read([ed318([], identifier='X9'), ed318()])
    assert len(zones) == 1
    assert "'X9': a zone has no position" in notes


@pytest.mark.parametrize('encoding', ['utf-8', 'utf-8-sig', 'latin-1', 'utf-16'])
def test_openair_in_any_encoding(encoding, read):
    text = (SAMPLES / 'country.openair').read_text(encoding='utf-8')
    (castle, airfield), notes = read(text, encoding=encoding)
    assert castle.name.endswith("'Château'")
    assert (castle.centre, castle.radius, notes) == ((47, 8), 926, '')
    assert castle.periods == (Period(MARCH + 8 * HOUR, MARCH + DAY),)
    assert np.allclose(airfield.places, [(47.1, 8), (47.1, 8.1), (47.15, 8.05)])
    assert (airfield.floor, airfield.ceiling) == (Level(600, 'sea'), level(1981.2, 'pressure'))


@pytest.mark.parametrize(
    'text',
    [
        '47:30:36 S 008:15:00 W',
        '47:30:36.S,8:15:00.0w',
        '47:30.6S008:15W',
        '47.51 S 8.25 W',
        '473036S 0081500W',
        'S47 30 36 W008 15 00',
        '47°30\'36"S 8°15\'00"W',
    ],
)
def test_openair_positions(text, read):
    assert read(f'{HEAD}V X = {text}\nDC 1')[0][0].centre == pytest.approx((-47.51, -8.25))


@pytest.mark.parametrize(
    ('texts', 'ceiling'),
    [
        (['1000', '1000 ft', '1000MSL', '1000F AMSL', '1000 ALT', '304.8m'], level(304.8, 'sea')),
        (['1000AGL', '1000ft GND', '1000 ft ASFC', '304.8 M AGL'], level(304.8, 'ground')),
        (['FL65', 'fl 065', '6500ft STD'], level(1981.2, 'pressure')),
        (['UNL', 'Unlimited'], None),
    ],
)
def test_openair_heights(texts, ceiling, read):
    for text in texts:
        (zone,), notes = read(f'AC P\nAL SFC\nAH {text}\n{CIRCLE}')
        assert (zone.floor, zone.ceiling, notes) == (None, ceiling, '')


@pytest.mark.parametrize('text', ['by NOTAM', '1.500 ft', '1,5 m', 'FL65/900ft AGL', '2 km'])
def test_a_height_in_doubt_is_the_surface_or_unlimited(text, read):
    (zone,), notes = read(f'AC P\nAL {text}\nAH {text}\n{CIRCLE}')
    assert (zone.floor, zone.ceiling) == (None, None)
    assert 'as the surface' in notes
    assert 'as unlimited' in notes


@pytest.mark.parametrize(
    ('records', 'restriction', 'kind'),
    [
        ('AC R', 'permission', 'R'),
        ('AC Q', 'information', 'Q'),
        ('AC UNC\nAY P', 'prohibited', 'P'),
        ('AC D\nAY GSEC', 'permission', 'GSEC'),
        ('AC G\nAY CUSTOM', 'prohibited', 'CUSTOM'),
        ('AC UNC', 'prohibited', 'UNC'),
    ],
)
def test_openair_takes_the_stricter_of_class_and_type(records, restriction, kind, read):
    (zone,), _ = read(f'{records}\n{CIRCLE}')
    assert (zone.restriction, zone.kind) == (restriction, kind)


@pytest.mark.parametrize('record', ['AA NONE', 'AW MON'])
def test_openair_with_unknown_times_is_always_in_force(record, read):
    (zone,), notes = read(f'{HEAD}{record}\n{CIRCLE}')
    assert not zone.periods
    assert 'at all hours' in notes


@pytest.mark.parametrize('arc', ['DA 10,0,90', 'DB 47.166588N 8E, 46.999741N 8.243504E'])
@pytest.mark.parametrize(('turn', 'clockwise'), [('', True), ('V D=-\n', False)])
def test_an_arc_turns_the_given_way_within_a_metre_of_its_circle(arc, turn, clockwise, read):
    earlier = f'{HEAD}V D=-\n{CIRCLE}'  # Its direction must not last.
    (_, zone), _ = read(f'{earlier}{HEAD}{turn}{CENTRE}{arc}\nDP 47N 8E')
    assert (covers(zone, 8.05, 47.05), covers(zone, 7.95, 46.95)) == (clockwise, not clockwise)
    corners = np.array(zone.places[:-1])
    for north, east in [*corners, *(corners[1:] + corners[:-1]) / 2]:
        assert Geod(ellps='WGS84').inv(8, 47, east, north)[2] == pytest.approx(18_520, abs=1.1)


@pytest.mark.parametrize(
    ('content', 'words'),
    [
        (f'{HEAD}{TRIANGLE}DP 47:00:00 N 008:', 'line 7: .* needs a position'),
        (f'{HEAD}DP 47:75:00 N 008:00:00 E', 'line 4: .* needs a position'),
        (f'{HEAD}DC 1', 'line 4: .* after V X='),
        (f'{HEAD}{CENTRE}DA 1,nan,5', 'line 5: .* needs a radius and two bearings'),
        (f'{HEAD}{CENTRE}DC -1', 'zone 1 .* radius must be above 0'),
        (f'{HEAD}{CIRCLE}{HEAD}', 'line 6: this zone has no outline'),
        (f'{HEAD}{CIRCLE}AL FL50\n{CIRCLE}', 'line 6: .* second AL'),
        (f'{HEAD}DY 47N 8E', 'line 4: .* no OpenAir record'),
        (f'{HEAD}DP 47N 8E\nDP 47N 9E', 'line 1: .* cut short'),
        (f'{HEAD}{TRIANGLE}DP 47N 8E\n' * 20 + HEAD + TRIANGLE, 'line 141: .* cut short'),
        ((SAMPLES / 'country_ed269.json').read_text()[:-30], 'line 13 column'),
        ([{'zoneAuthority': [], 'name': 'X9'}], "'X9': a member is missing or wrong: 'geometry'"),
        (ed318([[*SQUARE, [2_600_000, 1_200_000]]]), 'zone 1: .* not a place on Earth'),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_a_malformed_or_truncated_file_is_refused_at_its_line_or_zone(content, words, read):
    with pytest.raises(InputError, match=words):
        read(content)


@pytest.mark.parametrize(
    'properties',
    [
        {'floor': '700 ft AGL', 'Ceiling': 'FL180'},
        {'lower': 700, 'lowerRef': 'AGL', 'uom': 'ft', 'upper': 'FL 180'},
        {'LOWER_VAL': '700', 'LOWER_UOM': 'FT', 'LOWER_CODE': 'SFC'}
        | {'UPPER_VAL': 180.0, 'UPPER_UOM': 'FL', 'UPPER_CODE': 'STD'},
        {
            'lowerLimit': {'value': 700, 'unit': 1, 'referenceDatum': 0},
            'upperLimit': {'value': 180, 'unit': 6, 'referenceDatum': 2},
        },
    ],
)
def test_heights_in_geojson(properties, read):
    (zone,), notes = read(drawn(**properties))
    assert (zone.floor, zone.ceiling) == (level(213.36, 'ground'), level(5486.4, 'pressure'))
    assert (zone.restriction, notes) == ('prohibited', '')


@pytest.mark.parametrize(
    'properties',
    [
        {'CEILING': 200, 'UNIT': 'Feet'},  # The FAA's facility map: flight is allowed below it.
        {'floor': 3, 'ceiling': '120 m'},
        {'UPPER_VAL': -9998, 'UPPER_UOM': 'FT', 'UPPER_CODE': 'MSL'},
        {'floor': '200 m AGL', 'ceiling': '100 m AGL'},
        {'start': '0800', 'end': '1700'},
        {'start': '2027-03-02T00:00Z', 'end': '2027-03-01T00:00Z'},
        {'hours': 'Mon-Fri 08:00-17:00Z and by NOTAM'},
        {'restriction': 'danger'},
    ],
)
def test_a_guess_never_makes_a_drawing_less_restrictive(properties, read):
    zones, notes = read(drawn(**properties))
    assert zones == read(drawn([[[*corner, 450] for corner in SQUARE]]))[0]
    assert notes


@pytest.mark.parametrize(
    ('hours', 'spans'),
    [
        ('Tue-Wed 08:00-12:00-05:00', [(37, 41), (61, 65)]),
        ('Mon 00:30-02:00+01:00; Sun 22:00-23:59Z', [(167.5, 169), (166, 168)]),
        ('Sun-Mon 10:00-10:00 UTC', [(10, 34), (154, 178)]),
        ('Tue 08:00-17:00', [(18, 53)]),
    ],
)
def test_weekly_hours_by_hand(hours, spans, read):
    (zone,), notes = read(drawn(hours=hours))
    assert (np.array(zone.periods[0].weekly) / HOUR).tolist() == list(map(list, spans))
    assert ('every time zone' in notes) == hours.endswith('17:00')


def test_a_bare_date_holds_in_every_time_zone_and_a_stay_in_area_never_lapses(read):
    feature = drawn(start='2027-03-01', end='2027-03-01')
    assert read(feature)[0][0].periods == (Period(MARCH - 14 * HOUR, MARCH + 36 * HOUR),)
    (zone,), notes = read(feature, after=':/stay_in')
    assert not zone.periods
    assert 'at all times' in notes


def placemark(mode='relativeToGround', extrude=1, tops=(120,) * 4, more=''):
    corners = ' '.join(f'{x},{y},{z}' for (x, y), z in zip(SQUARE, tops, strict=True))
    return (
        f'<kml><Placemark>{more}<Polygon><extrude>{extrude}</extrude><altitudeMode>{mode}'
        f'</altitudeMode><outerBoundaryIs><LinearRing><coordinates>{corners}</coordinates>'
        '</LinearRing></outerBoundaryIs></Polygon></Placemark></kml>'
    )


@pytest.mark.parametrize(
    ('changes', 'ceiling'),
    [
        ({}, Level(120, 'ground')),
        ({'mode': 'absolute'}, Level(120, 'sea')),
        ({'mode': 'clampToGround'}, None),
        ({'extrude': 0}, None),
        ({'tops': [5] * 4}, None),
        ({'mode': 'absolute', 'tops': [450, 452, 449, 455]}, None),
        ({'more': '<Data name="ceiling"><value>unlimited</value></Data>'}, None),
    ],
)
def test_only_a_level_extruded_top_is_a_ceiling_in_kml(changes, ceiling, read):
    (zone,), notes = read(placemark(**changes))
    assert (zone.floor, zone.ceiling, 'extruded' in notes) == (None, ceiling, bool(ceiling))


def test_a_placemarks_time_span_is_read_but_not_its_cameras(read):
    span = '<TimeSpan><end>2027-03-01T00:00:00Z</end></TimeSpan>'
    assert read(placemark(more=span))[0][0].periods == (Period(end=MARCH),)
    assert not read(placemark(more=f'<LookAt>{span}</LookAt>'))[0][0].periods


@pytest.mark.parametrize('says', [{'floor': 'FL50'}, {'restriction': 'permission'}])
def test_a_stay_in_area_may_lie_within_a_zone_that_leaves_room(says, read):
    features = [drawn(inclusion=True), drawn([[[7, 46], [9, 46], [8, 49]]], **says)]
    assert len(read({'type': 'FeatureCollection', 'features': features})[0]) == 2
