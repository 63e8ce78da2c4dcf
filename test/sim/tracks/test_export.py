import csv
from xml.etree import ElementTree

import numpy as np
import pytest
from drives import START, read
from numpy.testing import assert_allclose

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.geodesy import LocalFrame
from convoy_guidance_ros.sim.run import Run
from convoy_guidance_ros.sim.tracks import load_route
from convoy_guidance_ros.sim.tracks.export import export_run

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


def test_kml_has_a_line_for_each_stretch_in_the_right_place(tmp_path):
    export_run(run_of('truck'), tmp_path / 'a.kml', ORIGIN)
    assert_allclose(load_route(f'{tmp_path}/a.kml:/agent') @ [1, 1j], AGENT, atol=2e-3)
    _, before, after = ElementTree.parse(tmp_path / 'a.kml').iterfind('.//{*}coordinates')
    assert (len(before.text.split()), len(after.text.split())) == (4, 3)
    east, north = map(float, before.text.split()[0].split(','))
    assert_allclose(LocalFrame(*ORIGIN).to_xy(north, east), [0, -60], atol=2e-3)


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
