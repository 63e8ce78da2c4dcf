import csv
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from drives import START, read
from numpy.testing import assert_allclose

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.geodesy import LocalFrame
from convoy_guidance_ros.formats.tracks import load_route
from convoy_guidance_ros.review.export import check_export, export_run
from convoy_guidance_ros.review.run import Run

ORIGIN = (-47.3, 179.999)
TIMES = np.arange(8) / 4
AGENT = 4000 * TIMES + 30j * TIMES**2
TARGET = np.where(TIMES == 1, np.nan, 5 * TIMES - 60j)


def run_of(*names):
    targets = np.column_stack([TARGET] * len(names))
    return Run('trial', TIMES, AGENT, *[None] * 4, targets, names, 50, 15, 0.3)


@pytest.mark.parametrize(
    ('name', 'origin'), [('a.gpx', ORIGIN), ('a.CSV', ORIGIN), ('a.csv', None)]
)
def test_an_export_reads_back_as_the_run(tmp_path, name, origin):
    export_run(run_of('truck'), tmp_path / name, origin, START)
    (agent, truck), source = read(tmp_path / name)
    assert (agent.name, truck.name) == ('agent', 'truck')
    assert_allclose(agent.at(TIMES) @ [1, 1j], AGENT, atol=2e-3)
    assert_allclose(truck.positions @ [1, 1j], TARGET[TIMES != 1], atol=2e-3)
    assert (source.origin, source.epoch) == (origin, START if name == 'a.gpx' else None)


@pytest.mark.parametrize('name', ['a.gpx', 'a.csv'])
def test_each_agent_of_a_team_is_written_from_when_it_joins(tmp_path, name):
    late = replace(run_of('truck'), positions=np.where(TIMES < 1, np.nan, AGENT + 90j))
    absent = replace(late, positions=np.nan * AGENT)
    export_run(replace(run_of('truck'), teammates=[absent, late]), tmp_path / name, ORIGIN)
    (first, third, truck), _ = read(tmp_path / name)
    assert (first.name, third.name, truck.name) == ('agent_1', 'agent_3', 'truck')
    assert third.times.tolist() == TIMES[4:].tolist()
    assert_allclose(third.positions @ [1, 1j], AGENT[4:] + 90j, atol=2e-3)


def test_kml_draws_the_agents_in_one_colour_and_the_targets_in_another(tmp_path):
    export_run(replace(run_of('a', 'b'), teammates=[run_of('a')]), tmp_path / 'a.kml', ORIGIN)
    colours = [each.text for each in ElementTree.parse(tmp_path / 'a.kml').iterfind('.//{*}color')]
    assert colours[0] == colours[1] != colours[2] == colours[3]


@pytest.mark.parametrize('word', ['day.csv', 'day.csv:/truck', '.'])
def test_an_export_never_replaces_a_file_that_the_run_reads(tmp_path, monkeypatch, word):
    monkeypatch.chdir(tmp_path)
    (tmp_path / 'day.csv').touch()
    with pytest.raises(InputError, match='this run reads that file'):
        check_export(tmp_path / 'day.csv', None, [word])


def test_kml_has_a_track_for_each_stretch_in_the_right_place(tmp_path):
    export_run(run_of('truck'), tmp_path / 'a.kml', ORIGIN)
    route = load_route(f'{tmp_path}/a.kml:/agent') @ [1, 1j]
    assert_allclose(route[[0, -1]], AGENT[[0, -1]], atol=2e-3)
    _, before, after = ElementTree.parse(tmp_path / 'a.kml').iterfind('.//{*}Track')
    assert before.findall('{*}when')[-1].text == '2000-01-01T00:00:00.750Z'
    assert after.findtext('{*}when') == '2000-01-01T00:00:01.250Z'
    east, north, _ = map(float, before.findtext('{*}coord').split())
    assert_allclose(LocalFrame(*ORIGIN).to_xy(north, east), [0, -60], atol=2e-3)


@pytest.mark.parametrize('scale', [1, 0.05])
def test_thinned_kml_plays_as_the_run_with_its_stops_and_dropouts(tmp_path, scale):
    times = np.arange(12_000) / 20
    agent = scale * (8 * times + 60 * np.exp(0.3j * times) - 60)
    truck = scale * 8 * np.cumsum(times % 50.3 < 31) / 20 + 0j  # It stops dead.
    truck[(times > 100) & (times < 110)] = np.nan
    run = replace(run_of('truck'), times=times, positions=agent, targets=truck[:, None])
    export_run(replace(run, standoff=50 * scale), tmp_path / 'a.kml', ORIGIN, START)
    tracks, source = read(tmp_path / 'a.kml')
    assert source.epoch == START
    for track, truth in zip(tracks, (agent, truck), strict=True):
        assert_allclose(track.at(times) @ [1, 1j], truth, atol=scale + 2e-3)
        assert len(track.times) < len(times) / 15


@pytest.mark.parametrize('name', ['a.gpx', 'a.kml'])
def test_names_stay_text_in_xml(tmp_path, name):
    export_run(run_of('</name><b>&Zoë]]>', 'a\0b', 'agent'), tmp_path / name, ORIGIN)
    names = [each.text for each in ElementTree.parse(tmp_path / name).iterfind('.//{*}name')]
    assert names == ['trial', 'agent_', '</name><b>&Zoë]]>', 'a\ufffdb', 'agent']


def test_names_stay_text_in_a_spreadsheet(tmp_path):
    export_run(run_of('=1+1', '@a', 'a,"b"\nc'), tmp_path / 'a.csv', None)
    with (tmp_path / 'a.csv').open(newline='') as file:
        names = {row['vehicle'] for row in csv.DictReader(file)}
    assert names == {'agent', "'=1+1", "'@a", 'a,"b"\nc'}


@pytest.mark.parametrize(
    ('name', 'origin', 'cause'),
    [
        ('a.gpx', None, "no place on Earth.*'datum'"),
        ('a.kml', None, 'or export a .csv'),
        ('a.kml', (95, 0), 'not a place on Earth'),
        ('a.shp', ORIGIN, 'must end in'),
    ],
)
def test_a_refused_export_leaves_the_file_as_it_was(tmp_path, name, origin, cause):
    (tmp_path / name).write_text('kept')
    with pytest.raises(InputError, match=cause):
        export_run(run_of('truck'), tmp_path / name, origin)
    assert (tmp_path / name).read_text() == 'kept'
