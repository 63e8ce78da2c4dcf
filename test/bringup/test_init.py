import io
import re
import shlex

import pytest
from support import ROOT

from convoy_guidance_ros import cli, options
from convoy_guidance_ros.bringup import plan
from convoy_guidance_ros.parameter_file import KNOWN, ParameterFile
from convoy_guidance_ros.review.metrics import measure
from convoy_guidance_ros.review.verdict import judge
from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.scenario import load_scenario

FIGURES = {
    'plane': '--speed 40kt --min-speed 30kt --max-bank 35deg --standoff 300ft '
    '--max-target-speed 25km/h --targets 2',
    'copter': '--speed 8 --max-turn-rate 25deg/s --standoff 20 --max-target-speed 3',
    'rover': '--speed 2 --min-turn-radius 3 --standoff 5 --max-target-speed 0.5',
}
KINDS = [(vehicle, pilot) for vehicle in FIGURES for pilot in ('ardupilot', 'px4', 'none')]


class Terminal(io.StringIO):
    def isatty(self):
        return True


def init(path, vehicle, autopilot, *more):
    words = ['--vehicle', vehicle, '--autopilot', autopilot, *FIGURES[vehicle].split(), *more]
    return cli.main(['init', str(path), *words])


@pytest.mark.parametrize(('vehicle', 'autopilot'), KINDS)
def test_a_new_profile_is_short_and_starts_the_right_nodes(tmp_path, caplog, vehicle, autopilot):
    path = tmp_path / 'new.yaml'
    assert init(path, vehicle, autopilot) == 0
    nodes = plan.vehicle(str(path), 'all', False, False)
    assert nodes['guidance_node']['enabled'] is False
    assert ('autopilot_node' in nodes) == (autopilot != 'none')
    assert ('fixed_wing_node' in nodes) == (vehicle == 'plane' and autopilot != 'none')
    assert len(path.read_text().splitlines()) < 30
    assert not caplog.records


@pytest.mark.parametrize(('vehicle', 'autopilot'), KINDS)
def test_a_new_profile_leads_with_the_everyday_parameters(tmp_path, vehicle, autopilot):
    more = ['--set', 'rate=10', '--set', 'direction=cw']
    init(path := tmp_path / 'new.yaml', vehicle, autopilot, *more)
    names = list(ParameterFile(path).values('guidance_node'))
    assert {'rate', 'direction'} <= set(names)
    assert names == sorted(names, key=lambda name: KNOWN[name].rule.tier != 'everyday')


@pytest.mark.long
@pytest.mark.parametrize(('vehicle', 'autopilot'), KINDS)
def test_a_new_profile_can_orbit(tmp_path, vehicle, autopilot):
    init(path := tmp_path / 'new.yaml', vehicle, autopilot)
    run = evaluate(load_scenario(path, {'rate': 10}))
    assert judge(run, measure(run)).faults == []


def test_it_asks_for_what_is_left_out_and_again_after_a_slip(tmp_path, monkeypatch, capsys):
    answers = ['Fixed-Wing', 'PX4', '54 km/h', '15', '35', '35 deg', '4', '/a/fix, /b/fix']
    monkeypatch.setattr('sys.stdin', Terminal('\n'.join(answers)))
    assert cli.main(['init', str(tmp_path / 'new.yaml'), '--standoff', '60']) == 0
    wing = plan.vehicle(str(tmp_path / 'new.yaml'), 'all', False, False)['fixed_wing_node']
    assert (wing['autopilot'], wing['speed']) == ('px4', 15)
    assert wing['max_bank'] == pytest.approx(0.6109, abs=1e-4)
    assert "write '35 deg'" in capsys.readouterr().out


def test_with_nobody_to_ask_it_names_every_option_and_writes_nothing(
    tmp_path, monkeypatch, capsys
):
    monkeypatch.setattr('sys.stdin', io.StringIO())
    assert (
        cli.main(['init', str(tmp_path / 'new.yaml'), '--vehicle', 'plane', '--speed', '9ft']) == 2
    )
    said = capsys.readouterr().err
    for words in ('--autopilot', 'is a length', '--min-speed', '--max-bank', '--standoff'):
        assert words in said
    assert not list(tmp_path.iterdir())


def test_figures_that_do_not_go_together_are_not_written(tmp_path):
    assert init(tmp_path / 'new.yaml', 'plane', 'px4', '--max-speed', '30') == 2
    assert not list(tmp_path.iterdir())


def test_it_overwrites_nothing(tmp_path):
    (tmp_path / 'mine.yaml').write_text('mine')
    (tmp_path / 'link.yaml').symlink_to(tmp_path / 'gone.yaml')
    assert init(tmp_path / 'mine.yaml', 'rover', 'none') == 2
    assert init(tmp_path / 'link.yaml', 'rover', 'none') == 2
    assert (tmp_path / 'mine.yaml').read_text() == 'mine'
    assert not (tmp_path / 'gone.yaml').exists()


@pytest.mark.parametrize('command', ['', 'init', 'evaluate', 'sim', 'check', 'report'])
def test_each_help_ends_with_examples_that_parse(command, capsys):
    with pytest.raises(SystemExit):
        options.read([*command.split(), '--help'])
    examples = capsys.readouterr().out.split('examples:\n')[1].replace('\\\n', '').splitlines()
    assert len(examples) >= 2
    for example in examples:
        assert options.read(shlex.split(example)[1:]).command.startswith(command)


def test_the_readmes_profile_was_flown_as_it_says(tmp_path, monkeypatch, capsys):
    readme = (ROOT / 'README.md').read_text()
    (tmp_path / 'my_plane.yaml').write_text(re.search(r'```yaml\n(.*?)```', readme, re.S)[1])
    command, answer = re.search(r'```console\n\$ (.*?)\n(.*?)```', readme, re.S).groups()
    monkeypatch.chdir(tmp_path)
    assert cli.main([*shlex.split(command)[1:], '--duration', '1']) == 0
    given = re.compile(r'^  (?:vehicle|from|by default).*', re.M)
    assert given.findall(capsys.readouterr().out) == given.findall(answer) != []


def test_it_asks_for_a_camera_by_its_data_sheet(tmp_path, monkeypatch):
    vehicle = ['copter', 'px4', '8', '25 deg/s', '20', '3', '2']
    camera = ['84 deg', '8 deg', '4K', '3840x2160', '90 deg/s', '', '-25 deg, 90 deg', '60 m']
    monkeypatch.setattr('sys.stdin', Terminal('\n'.join(vehicle + camera)))
    path = tmp_path / 'new.yaml'
    assert cli.main(['init', str(path)]) == 0
    nodes = plan.vehicle(str(path), 'all', False, False)
    lens = load_scenario(path).camera
    assert nodes['guidance_node']['look_at'] == 'frame'
    assert nodes['camera_node']['send_gimbal']
    assert (lens.aspect, lens.image_width, lens.camera_height) == pytest.approx(
        (9 / 16, 3840, 60), 1e-3
    )
    assert (*lens.zoom_range, *lens.tilt_limits) == pytest.approx(
        (0.14, 1.466, -0.436, 1.571), abs=1e-3
    )


@pytest.mark.parametrize(
    ('words', 'named'), [('--pixels 640x480', '--field-of-view'), ('--field-of-view 84', '84 deg')]
)
def test_a_camera_that_is_ill_described_is_refused(tmp_path, capsys, words, named):
    assert init(tmp_path / 'new.yaml', 'rover', 'none', *words.split()) == 2
    assert named in capsys.readouterr().err


@pytest.mark.parametrize('autopilot', ['ardupilot', 'px4'])
def test_a_vtol_is_a_plane_between_its_transitions(tmp_path, autopilot):
    plane, vtol = tmp_path / 'plane.yaml', tmp_path / 'vtol.yaml'
    assert init(plane, 'plane', autopilot) == 0
    assert init(vtol, 'plane', autopilot, '--vehicle', 'VTOL') == 0
    nodes = plan.vehicle(str(vtol), 'all', False, False)
    assert nodes == plan.vehicle(str(plane), 'all', False, False)
    assert nodes['autopilot_node']['max_bank'] and 'transitions' in vtol.read_text()


COPTER = '--vehicle copter --autopilot px4 --speed 12 --standoff 50 --max-target-speed 5'


@pytest.mark.parametrize('option', ['--max-tilt=45deg', '--max-bank=45deg', '--targets=1'])
def test_half_of_a_copters_tilt_gives_its_turn(tmp_path, monkeypatch, option):
    monkeypatch.setattr('sys.stdin', io.StringIO('45 deg\n'))
    assert cli.main(['init', str(tmp_path / 'new.yaml'), *COPTER.split(), option]) == 0
    copter = load_scenario(tmp_path / 'new.yaml').guidance
    assert copter.max_bank is None
    assert copter.speed * copter.max_turn_rate == pytest.approx(9.81 / 2, abs=0.02)


@pytest.mark.parametrize('vehicle', FIGURES)
def test_a_tilt_beside_another_limit_is_refused(tmp_path, capsys, vehicle):
    assert init(tmp_path / 'new.yaml', vehicle, 'px4', '--max-tilt', '30deg') == 2
    assert '--max-tilt is for a copter' in capsys.readouterr().err


def test_an_implausible_load_gets_a_word(tmp_path, caplog):
    words = [*COPTER.split(), '--max-turn-rate', '100deg/s']
    assert cli.main(['init', str(tmp_path / 'new.yaml'), *words]) == 0
    assert '100 deg/s at 12 m/s is 2.1 g' in caplog.text


@pytest.mark.parametrize(('answer', 'endurance'), [('25 min', 1500), ('', None)])
def test_it_asks_for_the_endurance_and_wires_the_battery(tmp_path, monkeypatch, answer, endurance):
    answers = ['copter', 'ardupilot', '8', '25 deg/s', '20', '3', '2', '', answer, '']
    monkeypatch.setattr('sys.stdin', Terminal('\n'.join(answers)))
    path = tmp_path / 'new.yaml'
    assert cli.main(['init', str(path)]) == 0
    nodes = plan.vehicle(str(path), 'all', False, False)
    assert nodes['guidance_node']['battery_topic'] == 'mavros/battery'
    assert {nodes[n].get('endurance') for n in ('guidance_node', 'autopilot_node')} == {endurance}
