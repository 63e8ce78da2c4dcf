import pytest

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.parameter_file import shipped
from convoy_guidance_ros.review.metrics import measure
from convoy_guidance_ros.review.verdict import judge
from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.scenario import load_scenario

FILE = """\
/**:
  ros__parameters:
    speed: 2
    max_turn_rate: 5e-1
    target_topics: [a, b]
    standoff: 3.0
    max_target_speed: 0.5
"""


def load(folder, text, encoding='utf-8'):
    (folder / 'mine.yaml').write_text(text, encoding)
    return load_scenario(folder / 'mine.yaml')


@pytest.mark.parametrize('name', shipped())
def test_every_shipped_file_loads_without_a_warning(name, caplog):
    assert load_scenario(name).duration > 100
    assert not caplog.records


@pytest.mark.parametrize('encoding', ['utf-8', 'utf-8-sig', 'utf-16'])
def test_a_users_file_loads_by_path(tmp_path, encoding):
    settings = load(tmp_path, FILE.replace('\n', '\r\n'), encoding).guidance
    assert (settings.speed, settings.max_turn_rate) == (2, 0.5)


def test_a_nodes_own_section_wins_under_any_namespace(tmp_path):
    scenario = load(tmp_path, '/uav/guidance_node:\n  ros__parameters: {speed: 1.5}\n' + FILE)
    assert (scenario.guidance.speed, scenario.encirclement.speed) == (1.5, 2)


def test_a_misspelt_name_is_warned_of_with_the_nearest(tmp_path, caplog):
    load(tmp_path, FILE + '    max_sped: 3\n')
    assert "'max_sped' is ignored; the nearest name is 'max_speed'" in caplog.text


def test_tracks_are_found_beside_the_file_and_the_agent_starts_outside_them(tmp_path):
    rows = [f'{t},{car},{691000 + t + 9 * car},5334000' for t in range(30) for car in range(3)]
    (tmp_path / 'day.csv').write_text('\n'.join(['time,id,x,y', *rows]))
    scenario = load(tmp_path, FILE + '    tracks: [day.csv]\n')
    assert len(scenario.encirclement.target_topics) == 3
    assert 20 < abs(complex(*scenario.unicycle.start[:2]) - (691009 + 5334000j)) < 100


@pytest.mark.parametrize(
    ('text', 'cause'),
    [
        ('', 'ros__parameters'),
        ('speed: 2', 'ros__parameters'),
        (FILE + '    speed: 3\n', "line 8: 'speed' is set twice"),
        (FILE + '\tspeed: 3\n', 'line 8'),
        (FILE.replace('3.0', '3,0'), "'standoff' must have the type"),
        (FILE.replace('    standoff: 3.0\n', ''), "'standoff' is required"),
        (FILE.replace('    target_topics: [a, b]\n', ''), "'target_topics' is required"),
        (FILE + '    waypoints: [0, 0, 1, 0]\n', 'longer than the convoy'),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        load(tmp_path, text)


def test_an_excluded_target_is_kept_clear_of_and_needs_no_lap():
    parked = {'route': 'parked', 'waypoints': [0, 0, 2, 0, 30, 0], 'start': [0, -6, 0]}
    excluded = {'excluded_targets': ['target_3/odom'], 'duration': 70, 'rate': 5}
    run = evaluate(load_scenario('rover', parked | excluded))
    metrics = measure(run)
    assert judge(run, metrics) == ([], [])
    assert metrics.farthest_range_m < 10
