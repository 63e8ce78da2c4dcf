"""Closed loops over made-up ground, judged against the function that made it."""

import csv
import json
import re

import numpy as np
import pytest
from maps import DATUM, write_map

from convoy_guidance_ros.cli import main
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.tracks import load_tracks
from convoy_guidance_ros.review.export import export_run
from convoy_guidance_ros.review.metrics import measure
from convoy_guidance_ros.review.pictures.report import save_report
from convoy_guidance_ros.review.verdict import judge
from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.scenario import load_scenario

EAST = {'datum': DATUM, 'waypoints': [0, 0, 2500, 0], 'gap': 30, 'rate': 5, 'report_rate': 2}
FOLLOWING = {'height_above_ground': 80, 'min_clearance': 60, 'max_climb_rate': 3}


def valley(at):
    return 500 + 0.1 * at.real + 0.25 * np.abs(at.imag)


def cliff(at):
    return 500 + np.clip(2 * (at.imag - 70), 0, 400)


@pytest.fixture
def values(tmp_path):
    return lambda ground, **more: (
        EAST | {'terrain': [write_map(tmp_path / 'a.tif', ground)]} | more
    )


@pytest.fixture
def fly(values):
    def flown(ground, duration, profile='road_convoy', **more):
        run = evaluate(load_scenario(profile, values(ground, duration=duration, **more)))
        return run, run.altitudes - ground(run.positions)

    return flown


def said(run):
    return ' '.join(words for _, words in run.remarks)


def test_an_aircraft_follows_a_valley_within_its_band_and_the_files_say_so(fly, tmp_path):
    run, heights = fly(valley, 130, **FOLLOWING)
    metrics = measure(run)
    assert 60 < heights.min() == pytest.approx(metrics.least_clearance_m, abs=2)
    assert heights[run.times > 40].max() < 120
    assert np.abs(np.diff(run.altitudes)).max() * 5 <= 3
    assert judge(run, metrics).can_orbit
    assert set(metrics.hidden_by_terrain.values()) == {0}

    for suffix in ('csv', 'gpx', 'kml'):
        export_run(run, tmp_path / f'run.{suffix}', DATUM)
    rows = list(csv.DictReader((tmp_path / 'run.csv').open()))
    assert [float(rows[n]['altitude']) for n in (0, -1)] == pytest.approx(
        [run.altitudes[0], valley(run.targets[-1, -1])], abs=3
    )
    assert len(load_tracks([tmp_path / 'run.csv'])) == 5
    assert f'<ele>{run.altitudes[9]:.2f}</ele>' in (tmp_path / 'run.gpx').read_text()
    kml = (tmp_path / 'run.kml').read_text()
    first = re.search(r'absolute</altitudeMode>\n(?:<when>.*\n)+<gx:coord>\S+ \S+ (.*?)<', kml)
    assert first[1] == f'{run.altitudes[0]:.2f}'
    save_report(run, metrics, judge(run, metrics), tmp_path / 'report.svg')
    assert 'Height over the ground' in (tmp_path / 'report.svg').read_text()


@pytest.mark.long
@pytest.mark.parametrize('profile', ['road_convoy', 'mavros_copter'])
def test_it_turns_away_from_ground_that_it_cannot_outclimb_and_says_so(fly, profile):
    low = {'max_climb_rate': 0.5, 'standoff': 90, 'start': [-100, -200, 0], 'direction': 'cw'}
    run, heights = fly(cliff, 120, profile, **FOLLOWING | low)
    assert heights.min() > 60
    assert run.ranges.min() > 90
    assert 'detouring' in run.statuses
    assert 'cannot be outclimbed' in said(run)


@pytest.mark.long
def test_the_clearance_outranks_the_ceiling(fly):
    run, heights = fly(cliff, 120, **FOLLOWING | {'max_climb_rate': 5, 'standoff': 90})
    assert heights.min() > 60
    assert 'the ceiling is given up' in said(run)
    assert measure(run).over_ceiling_share == pytest.approx((heights > 120).mean(), abs=0.02)


@pytest.mark.long
@pytest.mark.parametrize('fit', ['tight', 'racetrack'])
def test_a_notch_is_flown_under_the_ceiling_with_no_loop_up_its_side(fit):
    run = evaluate(load_scenario('hills', {'min_clearance': 60, 'rate': 4, 'fit': fit}))
    assert run.clearances.min() > 60
    assert (run.clearances > 120).mean() < 0.01
    assert measure(run).mean_range_m < 115


def test_level_flight_into_a_hill_cannot_orbit_and_has_a_cure(values, capsys):
    given = values(valley, altitude=60, max_climb_rate=3, duration=125, settle_time=30)
    words = [
        word for name, value in given.items() for word in ('--set', f'{name}={json.dumps(value)}')
    ]
    assert main(['evaluate', 'road_convoy', '--json', *words]) == 0
    found = json.loads(capsys.readouterr().out)
    assert re.match(r'It flew into the ground at \d+ s, at latitude 46\.\d+, ', found['faults'][0])
    assert found['least_clearance_m'] < 0
    assert found['cure'] == {'height_above_ground': 60}


def test_a_ridge_hides_a_target(fly):
    def ridge(at):
        return 500 + 70 * np.exp(-(((at.imag - 50) / 20) ** 2))

    parked = {'route': 'parked', 'waypoints': [0, 0] * 4, 'standoff': 200, 'settle_time': 0}
    run, _ = fly(ridge, 100, altitude=110, **parked)
    behind = (run.positions.imag > 50 * 110 / 70).mean()
    assert 0.1 < behind == pytest.approx(measure(run).hidden_by_terrain['target_1/odom'], abs=0.06)


def test_off_the_map_it_does_not_descend(fly):
    def edge(at):
        return np.where(at.real < 300, 500 - 0.1 * at.real, np.nan)

    run, heights = fly(edge, 110, **FOLLOWING)
    off = np.isnan(heights)
    assert off.sum() > 100
    assert np.diff(run.altitudes)[off[1:]].min() > -0.01
    assert 'does not descend' in said(run)


def test_with_the_targets_heights_alone_it_climbs_with_them(fly):
    run, _ = fly(valley, 80, height_above_targets=90, max_climb_rate=3, simulate_fixes=True)
    above = run.altitudes - valley(run.targets[:, -1])
    assert above == pytest.approx(90, abs=8)
    assert run.altitudes[-1] - run.altitudes[0] > 50


@pytest.mark.long
def test_a_teams_steps_hold_over_hills(fly):
    run, _ = fly(valley, 90, agents=3, altitude_step=10, **FOLLOWING)
    assert min((each.altitudes - valley(each.positions)).min() for each in run.team) > 60
    steps = np.diff([each.altitudes for each in run.team], axis=0)
    assert steps == pytest.approx(10, abs=1)


@pytest.mark.parametrize('height', ['height_above_ground', 'height_above_targets'])
def test_a_narrow_camera_keeps_a_target_on_a_steep_road(fly, height):
    camera = {'field_of_view': [0.07, 0.07], 'camera_range': 900, 'look_at': 'target_1/odom'}
    run, above = fly(
        valley, 50, **camera, **{height: 80}, max_climb_rate=3, report_rate=5, rate=10
    )
    # Held over the targets alone, it starts inside the hillside, and sees nothing from there.
    assert (above > 2).mean() > 0.5
    assert run.in_picture[(run.times > 5) & (above > 2), 0].all()
    assert not run.in_picture[above < -5].any()


def test_a_map_of_another_place_is_refused_with_its_name(values):
    with pytest.raises(InputError, match=r'a\.tif \(round 46\.50, 7\.50\).* another place'):
        load_scenario('road_convoy', values(valley, altitude=100) | {'datum': [44.2, -71.3]})
    with pytest.raises(InputError, match='where on Earth'):
        load_scenario('road_convoy', values(valley, altitude=100) | {'datum': []})
