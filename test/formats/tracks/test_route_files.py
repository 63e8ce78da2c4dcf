import json
import zipfile

import pytest
from numpy.testing import assert_allclose

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.tracks import files, load_route, read_route

A, B, C, HOME = (0, 10), (0, 10.001), (0.001, 10), (0, 9.999)
METRES = {A: [0, 0], B: [111.319, 0], C: [0, 110.574], HOME: [-111.319, 0]}
POINTS = '10,0,5 10.001, 0\n\t10,0.001,5'
LINE = f'<LineString><coordinates>{POINTS}</coordinates></LineString>'
PAIRS = [[10, 0], [10.001, 0, 5], [10, 0.001]]


def kml(*shapes):
    marks = [f'<Placemark><name>way {i}</name>{each}</Placemark>' for i, each in enumerate(shapes)]
    return (
        '<?xml version="1.0" encoding="UTF-8"?><kml xmlns="http://www.opengis.net/kml/2.2" '
        f'xmlns:gx="http://www.google.com/kml/ext/2.2"><Folder>{"".join(marks)}</Folder></kml>'
    )


def geojson(*shapes, **more):
    features = [
        {'type': 'Feature', 'properties': None, 'geometry': {'type': kind, 'coordinates': parts}}
        for kind, parts in shapes
    ]
    return json.dumps({'type': 'FeatureCollection', 'features': features, **more})


def go(place, command=16, frame=3):
    return command, frame, [0, 0, 0, 0, *place, 30]


def jump(target, repeats):
    return 177, 2, [target, repeats, 0, 0, 0, 0, 0]


def items(*rows):
    return [
        {'command': command, 'frame': frame, 'params': parameters, 'doJumpId': number}
        for number, (command, frame, parameters) in enumerate(rows, start=1)
    ]


def plan(entries):
    mission = {'plannedHomePosition': [*HOME, 400], 'items': entries}
    return json.dumps({'fileType': 'Plan', 'mission': mission})


def waypoints(*rows):
    return 'QGC WPL 110\r\n' + ''.join(
        '\t'.join(map(str, [number, 0, frame, command, *parameters, 1])) + '\r\n'
        for number, (command, frame, parameters) in enumerate([go(HOME), *rows])
    )


@pytest.fixture
def save(tmp_path):
    def save(name, text):
        if name.endswith('.kmz'):
            with zipfile.ZipFile(tmp_path / name, 'w', zipfile.ZIP_DEFLATED) as archive:
                archive.writestr('files/other.kml', '')
                archive.writestr('doc.kml', text)
        else:
            (tmp_path / name).write_text(text, encoding='utf-8-sig')
        return tmp_path / name

    return save


SURVEY = {'TransectStyleComplexItem': {'Items': items(go(A), go(B))}}
COORDS = ''.join(f'<gx:coord>{east} {north} 0</gx:coord>' for north, east in (A, B, C))
FILES = {
    'path.kml': kml('<Point><coordinates>1,2</coordinates></Point>', LINE),
    'path.kmz': kml(LINE),
    'path.xml': kml(LINE),
    'track.kml': kml(f'<gx:Track>{COORDS}</gx:Track>'),
    'area.kml': kml(
        f'<outerBoundaryIs>{LINE.replace("LineString", "LinearRing")}</outerBoundaryIs>'
    ),
    'line.geojson': geojson(('Point', [1, 2]), ('LineString', PAIRS)),
    'parts.json': geojson(('MultiLineString', [PAIRS[:2], PAIRS[1:]])),
    'area.geojson': geojson(('Polygon', [PAIRS])),
    'bare.geojson': json.dumps({'type': 'LineString', 'coordinates': PAIRS}),
    'survey.json': plan([SURVEY, *items(go((None, None), 19), go(C))]),
    'mission.txt': waypoints(go(A), go(B), go(C)),
    'commas.waypoints': waypoints(go(A), go(B), go(C)).replace('.', ','),
}


@pytest.mark.parametrize('name', FILES)
def test_each_format_gives_the_line_and_its_place(save, name):
    route, source = read_route(save(name, FILES[name]))
    assert_allclose(route, [METRES[A], METRES[B], METRES[C]], atol=1e-3)
    assert source.origin == A
    assert source.description.startswith('read a route of 3 points, 268 m')


@pytest.mark.parametrize(
    ('rows', 'places'),
    [
        ([go((0, 0), 22), go(A), go(C, 195), go(B, 21)], [A, B]),
        ([go(A), go(B), go((0, 0), 20), go(C)], [A, B, HOME]),
        ([go(A), go(B), jump(1, 1), go(C)], [A, B, A, B, C]),
        ([go(A), go(B), go(C), jump(1, -1), go(HOME)], [A, B, C, A]),
    ],
    ids=['camera target', 'return', 'repeat', 'loop'],
)
def test_a_mission_is_followed_as_it_would_be_driven(save, rows, places):
    for path in (save('a.plan', plan(items(*rows))), save('a.waypoints', waypoints(*rows))):
        assert_allclose(load_route(path), [METRES[place] for place in places], atol=1e-3)


def test_one_of_several_lines_is_chosen_by_name_or_number(save):
    path = save('two.kml', kml(LINE, LINE.replace('10.001', '10.002')))
    with pytest.raises(InputError, match=r'two\.kml:/1, from 1 way 0, 2 way 1'):
        load_route(path)
    assert load_route(f'{path}:/way 0')[1, 0] == pytest.approx(111.319, abs=1e-3)
    assert load_route(f'{path}:/2')[1, 0] == pytest.approx(222.639, abs=1e-3)


REFUSED = [
    ('a.doc', 'hello', 'expected a .gpx, .kml'),
    ('a.kml', kml(LINE)[:-9], 'not valid KML'),
    ('a.kml', kml(LINE.replace('10.001, 0', 'east')), "'east' is not longitude"),
    ('a.kml', '<!DOCTYPE kml [<!ENTITY a "b">]><kml>&a;</kml>', 'declares entities'),
    ('a.geojson', '[' * 100_000, 'not valid GeoJSON'),
    ('a.geojson', geojson(('LineString', [[0, 0], [0, 95]])), 'point 2: latitude 95'),
    ('a.geojson', geojson(('LineString', PAIRS), crs={'name': 'EPSG:3857'}), 'not WGS 84'),
    ('a.plan', '{}', "no 'mission'"),
    ('a.plan', plan([{'complexItemType': 'StructureScan'}]), 'StructureScan'),
    ('a.waypoints', waypoints(go(A), go((5, 5), frame=1)), 'item 2 is in frame 1'),
    ('a.waypoints', waypoints(go(A), jump(7, 1)), 'jumps to 7'),
    ('a.waypoints', waypoints(go(A)) + '2 0 3', 'line 4: not the 12 numbers'),
]


@pytest.mark.parametrize(('name', 'text', 'cause'), REFUSED, ids=[each[2] for each in REFUSED])
def test_a_bad_route_is_refused_with_the_cause(save, name, text, cause):
    with pytest.raises(InputError, match=f'{name}.*{cause}'):
        load_route(save(name, text))


@pytest.mark.parametrize('name', ['path.kml', 'path.kmz', 'line.geojson', 'mission.txt'])
def test_an_oversized_route_is_refused(save, monkeypatch, name):
    monkeypatch.setattr(files, 'MAX_CHARACTERS', 100)
    with pytest.raises(InputError, match='over the limit'):
        load_route(save(name, FILES[name]))
