"""The text files of RTKLIB and of GnssLogger."""

import math

import pytest
from drives import GPS_SECONDS, GPS_WEEK, START, assert_drives, lon, read, table, when

from convoy_guidance_ros.core.errors import InputError

RADIUS = 6_378_137  # m, of the equator
TIMES = {
    'GPST date': lambda t: f'{when(t + 18):%Y/%m/%d %T}.000',
    'GPST week': lambda t: f'{GPS_WEEK} {GPS_SECONDS + t}.000',
    'UTC date': lambda t: f'{when(t):%Y/%m/%d %T}',
    'UTC week': lambda t: f'{GPS_WEEK} {GPS_SECONDS + t - 18}',
    'JST date': lambda t: f'{when(t + 9 * 3600):%Y/%m/%d %T}.0',
}
DEGREES = 'latitude(deg) longitude(deg) height(m)'
POSITIONS = {
    DEGREES: lambda t: f'0.000000000 {lon(t) + 1e-9:.9f} 5.0000',
    'x-ecef(m) y-ecef(m) z-ecef(m)': lambda t: ' '.join(
        [*(f'{RADIUS * f(math.radians(lon(t))):.4f}' for f in (math.cos, math.sin)), '0.0000']
    ),
    'e-baseline(m) n-baseline(m) u-baseline(m)': lambda t: f'{5 * t}.0000 -7.2500 1.0000',
}


def solution(clock='GPST date', titles=DEGREES, position=None):
    header = f'% program : RTKPOST\n%\n% {clock.split()[0]} {titles} Q ns'
    return table(header, lambda t: f'{TIMES[clock](t)} {(position or POSITIONS[titles])(t)} 1 9')


@pytest.mark.parametrize('titles', POSITIONS)
@pytest.mark.parametrize('clock', TIMES)
def test_each_clock_and_form_of_a_solution_gives_the_drive(tmp_path, clock, titles):
    tracks, source = read(tmp_path / 'van.pos', solution(clock, titles))
    assert_drives(tracks, 'van')
    assert source.epoch == START
    assert source.origin == (None if 'baseline' in titles else pytest.approx((0, 10), abs=1e-7))


def test_minutes_and_seconds_keep_the_sign_of_zero_degrees(tmp_path):
    titles = 'latitude(d\'") longitude(d\'") height(m)'
    text = solution(titles=titles, position=lambda t: '-0 30 36.00000 -70 06 00.00000 5.0')
    assert read(tmp_path / 'van.pos', text)[1].origin == pytest.approx((-0.51, -70.1))


@pytest.mark.parametrize(
    ('name', 'gap', 'mark'),
    [('van.csv', ', ', '.'), ('van.txt', '\t', '.'), ('van.pos', ';', ',')],
)
def test_a_solution_may_have_any_separator(tmp_path, name, gap, mark):
    tracks, source = read(tmp_path / name, solution().replace(' ', gap).replace('.', mark))
    assert_drives(tracks, 'van')
    assert source.epoch == START


def test_a_solution_without_a_header_is_in_gps_time(tmp_path, caplog):
    tracks, source = read(tmp_path / 'van.LLH', solution().split('ns\n')[1])
    assert_drives(tracks, 'van')
    assert source.epoch == START
    assert 'took the times for GPST' in caplog.text


def test_lines_without_a_solution_are_skipped(tmp_path, caplog):
    text = solution() + '2024/05/31 14:30:39.000 0.0 0.0 0.0 0 0\n2024/05/31 14:30:40.000 0.0 1'
    assert_drives(read(tmp_path / 'van.pos', text)[0], 'van')
    assert 'line 25 and 1 more with no solution' in caplog.text


@pytest.mark.parametrize(
    ('text', 'cause'),
    [
        ('2316 1.0 12.5000 7.2500 1.0000 1 9', 'line 1: no header says'),
        (solution().replace('5.0000', 'high'), "line 4: 'high' is not a number"),
        (solution().replace('0.000000000', '95'), 'line 4: latitude 95'),
        (solution() + solution(titles=[*POSITIONS][-1]), 'line 27: cannot mix baselines'),
    ],
    ids=['untitled baseline', 'text', 'off the Earth', 'mixed'],
)
def test_a_bad_solution_is_refused_with_its_line(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path / 'van.pos', text)


def test_nmea_is_read_under_the_suffix_of_a_solution(tmp_path):
    pytest.importorskip('pynmea2', reason='NMEA needs pynmea2')
    text = '$GNRMC,143000.00,A,4806.0,N,01130.0,E,0.0,0.0,310524,,\n'
    assert read(tmp_path / 'van.pos', text)[1].origin == (48.1, 11.5)


OLD = 'Latitude,Longitude,Accuracy,(UTC)TimeInMs'
NEW = 'LatitudeDegrees,LongitudeDegrees,AccuracyMeters,UnixTimeMillis,elapsedRealtimeNanos'


def gnss_log(titles, *providers):
    """The first provider has the drive, and each further one is 40 m more astray."""
    return table(
        '# Raw,utcTimeMillis,SvPositionEcefXMeters,SvPositionEcefYMeters,a,b,c,d,e\n#\n'
        f'# Fix,Provider,{titles}\n#',
        lambda t: f'Raw,{START + t}000,1,2,3,4,5,6,7\nNMEA,$GPGGA,,,,,,0,,,,,,,,*66,{START}000',
        *(
            lambda t, n=n, name=name: f'Fix,{name},0,{lon(t, 40 * n)},4.5,{START + t}000'
            for n, name in reversed([*enumerate(providers)])
        ),
    )


@pytest.mark.parametrize(
    ('titles', 'providers'), [(OLD, ['gps']), (NEW, ['GPS', 'FLP', 'NLP']), (NEW, ['FLP', 'NLP'])]
)
def test_gnsslogger_gives_the_fixes_of_its_best_provider(tmp_path, caplog, titles, providers):
    tracks, source = read(tmp_path / 'van.txt', gnss_log(titles, *providers))
    assert_drives(tracks, 'van')
    assert (source.origin, source.epoch, caplog.text) == ((0, 10), START, '')


def test_a_receiver_that_seldom_has_a_fix_gives_way(tmp_path):
    text = gnss_log(NEW, 'FLP') + f'Fix,GPS,0,10.1,4,{START}000\n'
    assert_drives(read(tmp_path / 'van.txt', text)[0], 'van')


@pytest.mark.parametrize(
    ('more', 'cause'), [('', 'no Fix row'), ('Fix,GPS,x,1,4,5\n', "line 47: 'x' is not a number")]
)
def test_a_bad_gnsslogger_file_is_refused_with_the_cause(tmp_path, more, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path / 'van.txt', gnss_log(NEW) + more)
