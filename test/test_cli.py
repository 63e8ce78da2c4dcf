import json
import os
import re
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image
from support import ROOT

from convoy_guidance_ros.parameter_file import find


def convoy_guidance(*words):
    command = [sys.executable, '-m', 'convoy_guidance_ros.cli', *map(str, words)]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True)


def summary(*words):
    result = convoy_guidance('evaluate', *words, '--json')
    assert result.returncode == 0, result.stderr
    return json.loads(result.stdout)


@pytest.mark.long
def test_evaluate_prints_json_and_saves_a_report_and_a_film(tmp_path):
    report, film = tmp_path / 'new' / 'run.png', tmp_path / 'run.gif'
    figures = summary(
        'rover', '--set', 'rate=5', '--duration', 30, '--report', report, '--animation', film
    )
    assert (figures['can_orbit'], figures['too_little_to_judge']) == (False, True)
    assert figures['mean_range_m'] < figures['farthest_range_m']
    assert figures['rms_error_m'] <= figures['max_error_m'] < 0.1
    assert figures['closest_approach_m'] > 1.5
    with Image.open(report) as page, Image.open(film) as frames:
        assert np.asarray(page).std() > 10
        assert frames.n_frames > 20


def test_evaluate_says_in_words_why_a_vehicle_cannot_orbit():
    result = convoy_guidance(
        'evaluate', 'rover', '--set', 'wind=[1.2, 0]', '--duration', 60, '--set', 'rate=5'
    )
    assert 'cannot orbit this convoy' in result.stdout
    assert "faster than the vehicle's top speed from" in result.stdout
    assert re.search(r'it can with (max_)?speed=[\d.]+, and not with', result.stdout)


def test_the_version_is_the_packages():
    version = convoy_guidance('--version').stdout.split()[-1]
    assert f'<version>{version}</version>' in (ROOT / 'package.xml').read_text()
    assert f"version='{version}'" in (ROOT / 'setup.py').read_text()


def test_a_reader_that_has_gone_costs_neither_a_traceback_nor_the_files(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    words = ['evaluate', 'rover', '--duration', '2', '--export', tmp_path / 'run.csv']
    command = [sys.executable, '-m', 'convoy_guidance_ros.cli', *words]
    result = subprocess.run(command, cwd=ROOT, stdout=writer, stderr=subprocess.PIPE, text=True)
    os.close(writer)
    assert (result.returncode, result.stderr) == (0, f'saved {tmp_path / "run.csv"}\n')


def test_a_planned_route_takes_a_count_a_gap_and_a_speed(tmp_path):
    route = tmp_path / 'plan.gpx'
    route.write_text('<gpx><rte><rtept lat="0" lon="0"/><rtept lat="0" lon="0.01"/></rte></gpx>')
    figures = summary(
        'road_convoy', '--route', route, '--vehicles', 3, '--gap', 50, '--convoy-speed', 10
    )
    assert figures['duration_s'] == pytest.approx((1113.2 - 100) / 10, abs=0.1)


def test_a_users_names_stay_text_in_the_report(tmp_path):
    name = r'_$\bad{$<b>'
    tracks, scenario, report = tmp_path / 'a.csv', tmp_path / '$x^$.yaml', tmp_path / 'a.svg'
    tracks.write_text('time,id,x,y\n' + ''.join(f'{t},{name},{t},0\n' for t in range(20)))
    scenario.write_bytes(find('road_convoy').read_bytes())
    assert summary(scenario, '--tracks', tracks, '--report', report)['duration_s'] == 19
    assert '<b>' not in report.read_text()


def test_a_run_with_no_ellipse_still_gives_a_summary_and_a_report(tmp_path):
    figures = summary(
        'rover', '--set', 'dropout=1', '--duration', 5, '--report', tmp_path / 'a.png'
    )
    assert figures['rms_error_m'] is None
    assert 'no ellipse' in figures['faults'][0]


@pytest.mark.parametrize(
    ('words', 'named'),
    [
        (['evaluate', 'rovr'], "'rovr'"),
        (['sim', 'rovr'], "'rovr'"),
        (['evaluate', 'rover', '--set', 'speed=fast'], "'speed'"),
        (['evaluate', 'rover', '--set', 'standoff=-1'], "'standoff'"),
        (['evaluate', 'rover', '--set', 'sped=1'], "'speed'"),
        (['evaluate', 'rover', '--vehicles', '1001'], '--vehicles'),
        (['evaluate', 'rover', '--tracks', 'nowhere.csv'], 'nowhere.csv'),
        (['evaluate', 'rover', '--report', 'run.txt'], 'run.txt'),
        (['evaluate', 'paper_sim_1', '--gap', '9'], '--gap'),
        (['report', 'no_bag'], 'no_bag'),
    ],
)
def test_bad_input_ends_with_one_line_that_names_it(words, named):
    result = convoy_guidance(*words)
    assert result.returncode == 2
    assert named in result.stderr
    assert len(result.stderr.splitlines()) == 1
