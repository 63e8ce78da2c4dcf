import random

import pytest
from numpy.testing import assert_allclose

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.tracks import load_tracks

HEADER = 'time,vehicle,x,y\n'
ROWS = '0,Zoë,1234.5,-2.25\n0.5,Zoë,1236,-3\n0,car 2,7,8\n0.5,car 2,9,10.125\n'
CLEAN = HEADER + ROWS
EXPECTED = [
    ('car 2', [0, 0.5], [[7, 8], [9, 10.125]]),
    ('Zoë', [0, 0.5], [[1234.5, -2.25], [1236, -3]]),
]


@pytest.fixture
def load(tmp_path):
    def load(text, encoding='utf-8'):
        path = tmp_path / 'drive.csv'
        path.write_bytes(text.encode(encoding))
        return [(t.name, t.times.tolist(), t.positions.tolist()) for t in load_tracks([path])]

    return load


@pytest.mark.parametrize('mark', ['', '\ufeff'], ids=['bare', 'marked'])
@pytest.mark.parametrize('encoding', ['utf-8', 'utf-16-le', 'utf-16-be'])
def test_unicode_encodings_read_alike(load, encoding, mark):
    assert load(mark + CLEAN, encoding) == EXPECTED


SAVED_AS = {
    'clean': CLEAN,
    'semicolons and decimal commas': CLEAN.replace(',', ';').replace('.', ','),
    'tabs': CLEAN.replace(',', '\t'),
    'padding': CLEAN.replace(',', ' , '),
    'Windows line ends': CLEAN.replace('\n', '\r\n'),
    'old Mac line ends': CLEAN.replace('\n', '\r'),
    'title rows': 'sep=,\n"Trial 4, time of day: noon\n\n' + CLEAN,
    'empty rows and columns': CLEAN.replace('\n', ',,\n,,,\n\n'),
    'other names': '# Time Stamp (s),ID,East [m],north_m\n' + ROWS,
    'joined files': CLEAN + CLEAN,
    'quoted decimal comma': CLEAN.replace('-2.25', '"-2,25"'),
    'thousands': CLEAN.replace('1234.5', '"1,234.5"').replace('1236', '1 236'),
    'typeset minus': CLEAN.replace('-', '\N{MINUS SIGN}'),
    'column order': ''.join(','.join(row.split(',')[::-1]) + '\n' for row in CLEAN.splitlines()),
}


@pytest.mark.parametrize('form', SAVED_AS)
def test_a_file_as_people_save_it_reads_like_a_clean_one(load, caplog, form):
    assert load(SAVED_AS[form]) == EXPECTED
    assert not caplog.text


@pytest.mark.parametrize(
    ('title', 'first', 'second'),
    [
        ('time', '1717165800.1', '1717165800.3'),
        ('time', '1717165800100', '1717165800300'),
        ('time', '1717165800100000', '1717165800300000'),
        ('time', '1717165800100000000', '1717165800300000000'),
        ('time_ms', '100', '300'),
        ('time (µs)', '100000', '300000'),
        ('time', '2024-05-31T23:59:59.9Z', '2024-06-01T00:00:00.100000000Z'),
        ('time', '2024-05-31T14:30:00+02:00', '2024-05-31T07:00:00.2-0530'),
        ('time', '2024-05-31T14:30:00Z', '1717165800.2'),
        ('date', '2024/05/31 14:30', '2024/05/31 14:30:00.2'),
        ('date,time', '2024-05-31,23:59:59.9', '2024-06-01,0:00:00.1'),
    ],
)
def test_every_form_of_time_gives_the_same_seconds(load, title, first, second):
    [(_, times, _)] = load(f'{title},id,x,y\n{first},a,0,0\n{second},a,1,1\n')
    assert times == [0, 0.2]


def test_degrees_become_metres_east_and_north_of_the_earliest_sample(load):
    [(_, _, positions)] = load('t,id,LON,Lat\n1,a,10.001,0\n2,a,10,0.001\n0,a,10,0\n')
    assert_allclose(positions, [[0, 0], [111.319, 0], [0, 110.574]], atol=1e-3)


def test_shuffled_rows_give_identical_tracks(load):
    rows = [f'{t},car{n},{48 + t / 1e4},{11 + n / 1e4}\n' for n in (1, 2, 10) for t in range(9)]
    ordered = load('time,id,lat,lon\n' + ''.join(rows))
    random.Random(1).shuffle(rows)
    assert load('time,id,lat,lon\n' + ''.join(rows)) == ordered
    assert [name for name, _, _ in ordered] == ['car1', 'car2', 'car10']


def test_rows_with_blank_cells_are_skipped_with_a_warning(load, caplog):
    assert load(CLEAN + '1,Zoë,,\n,Zoë,1,1\n2,van,NaN,3\nEnd of log\n') == EXPECTED
    assert 'drive.csv: skipped line 6 and 3 more' in caplog.text
    assert "no usable row for ['van']" in caplog.text


def test_a_file_without_a_vehicle_column_is_one_vehicle(load, caplog):
    assert load('time,x,y,unit\n0,1,2,a\n1,3,4,b\n') == [('drive', [0, 1], [[1, 2], [3, 4]])]
    assert 'all rows are one vehicle' in caplog.text


def test_of_rival_columns_the_better_name_is_read_with_a_warning(load, caplog):
    assert load('id,time,vehicle,x,y\n1,0,a,1,2\n2,1,a,3,4\n')[0][0] == 'a'
    assert "not ['id']" in caplog.text


def test_a_code_page_matters_only_in_vehicle_names(load):
    assert load('Übung\ntime,id,lat (°),lon (°)\n0,a,48,11\n', 'cp1252') == [('a', [0], [[0, 0]])]
    with pytest.raises(InputError, match=r'line 2: .* save as UTF-8'):
        load(CLEAN, 'cp1252')


@pytest.mark.parametrize(
    ('text', 'cause'),
    [
        ('', 'found no header row'),
        (HEADER, 'no row has both a time and a position'),
        ('Trial\ntime,vehicle,x\n', 'line 2: no position columns'),
        ('when,vehicle,x,y\n', 'line 1: no time column'),
        ('time,vehicle,x,X,y\n', "line 1: two columns are named 'x'"),
        ('time,vehicle,x (ft),y (ft)\n', "line 1: 'x (ft)' is not in m"),
        (CLEAN + '1,a,abc,0\n', "line 6: 'abc' is not a number"),
        (CLEAN + '1,a,1e999,0\n', "line 6: '1e999' is too large"),
        (CLEAN + '1,,0,0\n', 'line 6: the vehicle is blank'),
        (CLEAN + '1,Car\xa02,0,0\n', "line 6: vehicle 'Car\\xa02' may be 'car 2'"),
        (CLEAN + '1,a,1,5,2,5\n', 'line 6: more cells than the header'),
        (CLEAN + '1,"a,0,0\n2,a,0,0\n', 'line 6: broken quotes'),
        (CLEAN + '0,Zoë,0,0\n', 'line 6: same time as line 2'),
        (CLEAN + '1,a,"1,234",0\n', "line 6: '1,234' may have decimals or thousands"),
        ('time;id;x;y\n0;a;999;0\n1;a;1.001;0\n', "line 3: '1.001' may have decimals"),
        (CLEAN + '1717165800,a,0,0\n', 'line 6: time '),
        (HEADER + 'noon,a,0,0\n', "line 2: time 'noon' is neither"),
        (HEADER + '01/02/2024 23:59,a,0,0\n01/03/2024 0:00,a,9,0\n', 'Set track_date_order'),
        (HEADER + '2024-02-30 10:00,a,0,0\n', "line 2: time '2024-02-30 10:00': day"),
        (HEADER + '2024-02-03 10:00,a,0,0\n2024-02-03 10:01Z,a,0,0\n', 'without a time zone'),
        (HEADER + '45415.60417,a,0,0\n45415.60418,a,1,1\n', 'times are not seconds'),
        (HEADER + '0,1,0,0\n1,2,1,1\n', 'are the ids row numbers'),
        ('time,id,lat,lon\n0,a,108,34\n', 'line 2: latitude 108.0, longitude 34.0 is not a place'),
        ('time,id,lat,lon\n0,a,48,11\n1,a,0,11\n', 'line 3: [0.0, 11.0] is over 3000 km'),
    ],
)
def test_a_bad_or_ambiguous_file_is_refused_with_its_name_and_the_cause(load, text, cause):
    with pytest.raises(InputError, match=r'drive\.csv') as refusal:
        load(text)
    assert cause in str(refusal.value)
