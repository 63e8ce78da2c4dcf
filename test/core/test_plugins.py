"""Laws and fits of the user's own: loaded by name, treated as ours are, and contained."""

import math

import numpy as np
import pytest
import yaml
from support import ROOT, encirclement_settings, guidance_settings

from convoy_guidance_ros.core.ellipse import Ellipse
from convoy_guidance_ros.core.encirclement import FITS, Encirclement
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.guidance import LAWS, Guidance
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.parameters import GuidanceSettings, plugins
from convoy_guidance_ros.core.planar import Pose
from convoy_guidance_ros.core.steering import STOP, Command
from convoy_guidance_ros.core.tracking import Report
from convoy_guidance_ros.review.metrics import measure
from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.scenario import load_scenario

MINE = """
from convoy_guidance_ros.core.encirclement import FITS
from convoy_guidance_ros.core.guidance import LAWS

class Law:
    def __init__(self, inner):
        self._inner = LAWS[inner]()
    def steer(self, orbit, agent, dt, settings):
        return self._inner.steer(orbit, agent, dt, settings)

class Fit:
    def __init__(self, inner):
        self._inner = FITS[inner]()
    def update(self, targets, dt, settings):
        return self._inner.update(targets, dt, settings)

class Bare:
    pass

class Terse:
    def steer(self, orbit):
        pass
"""
# A team, a weak turn and a lost target: all that a law or a fit is told of.
BUSY = {
    'duration': 12,
    'rate': 4,
    'agents': 2,
    'turn_share': 0.6,
    'target_faults': ['quiet target=2 from=5'],
}


@pytest.fixture(autouse=True)
def users_code(tmp_path, monkeypatch):
    (tmp_path / 'mine.py').write_text(MINE)
    (tmp_path / 'unsound.py').write_text('1 / 0')
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.syspath_prepend(ROOT / 'examples')


@pytest.mark.parametrize(
    ('kind', 'name'), [*(('law', name) for name in LAWS), *(('fit', name) for name in FITS)]
)
def test_a_wrapper_flies_exactly_as_the_built_in_does(kind, name):
    wrapper = {kind: f'mine:{kind.title()}', f'{kind}_parameters': {'inner': name}}
    ours, wrapped = (
        [agent.commands for agent in evaluate(load_scenario('motorway', BUSY | each)).team]
        for each in ({kind: name}, wrapper)
    )
    assert np.isfinite(ours[0][-1]).all()
    np.testing.assert_array_equal(wrapped, ours)


def test_a_fit_is_given_the_margins_and_the_ability():
    given = []

    class Spy:
        def update(self, targets, dt, settings):
            given.append(targets)
            return Orbit(Ellipse(0, 0, 500, 500, 0))

    scenario = load_scenario('noisy', {'duration': 3})
    evaluate(scenario, encirclement=Encirclement(scenario.encirclement, Spy))
    ids, _, _ = last = given[-1]
    assert last.margins.shape == ids.shape
    assert last.margins.min() > 0
    assert last.ability.turn_rate == scenario.guidance.max_turn_rate


def test_a_law_that_knows_nothing_of_planned_speeds_is_given_an_orbit_for_cruise():
    class Old:
        def steer(self, orbit, agent, dt, settings):
            return Command(settings.speed, 0.1)

    scenario = load_scenario('road_convoy', {'duration': 2})
    evaluate(scenario, guidance=(guidance := Guidance(scenario.guidance, Old)))
    assert guidance.ability.slowest_speed == 0


def test_the_example_is_short_and_orbits_from_a_profile(tmp_path):
    assert len((ROOT / 'examples' / 'lyapunov.py').read_text().splitlines()) < 60
    profile = yaml.safe_load((ROOT / 'config' / 'road_convoy.yaml').read_text())
    own = {'law': 'lyapunov:LyapunovField', 'law_parameters': {'reach': 0.8}}
    profile['/**']['ros__parameters'] |= own
    (path := tmp_path / 'profile.yaml').write_text(yaml.safe_dump(profile))
    run = evaluate(load_scenario(path, {'duration': 110, 'rate': 5}))
    assert measure(run).rms_error_m < 5
    assert run.ranges.min() >= run.standoff


@pytest.mark.parametrize(
    'given',
    [
        {'law_parameters': {'gain': 2, 'on': True, 'label': '1', 'at': [1.5, 2]}},
        {'law_parameters': ['gain=2', 'on = true', 'label="1"', 'at=[1.5, 2]']},
        {'law_parameters': {'gain': 9, 'on': True, 'label': '1'}}
        | {'law_parameters.gain': 2, 'law_parameters.at': [1.5, 2]},
    ],
)
def test_its_parameters_keep_their_types_however_they_are_given(given):
    settings = GuidanceSettings.from_values({'speed': 1, 'max_turn_rate': 1} | given)
    expected = {'gain': 2, 'on': True, 'label': '1', 'at': [1.5, 2]}
    assert plugins.keywords('law', GuidanceSettings.from_values(settings.values())) == expected


@pytest.mark.parametrize(
    ('values', 'words'),
    [
        ({'law': 'mine.Law'}, 'feedforward or paper or package.module:Class'),
        ({'law': 'nowhere.laws:Law'}, "No module named 'nowhere'"),
        ({'law': 'unsound:Law'}, 'the import failed with ZeroDivisionError'),
        ({'law': 'mine:Lwa'}, "'mine' has no class 'Lwa'"),
        ({'law': 'os:getcwd'}, "'os' has no class 'getcwd'"),
        ({'law': 'mine:Bare'}, r'no method steer\(orbit, agent, dt, settings\)'),
        ({'law': 'mine:Terse'}, r'no method steer\(orbit, agent, dt, settings\)'),
        ({'fit': 'mine:Bare'}, r'no method update\(targets, dt, settings\)'),
        ({'fit': 'mine:Fit', 'fit_parameters.iner': 1}, "'fit_parameters' failed .* 'iner'"),
        ({'fit': 'mine:Fit', 'fit_parameters': ['tight']}, "needs name=value, not 'tight'"),
    ],
)
def test_a_wrong_name_is_refused_before_the_flight(values, words):
    with pytest.raises(InputError, match=words):
        load_scenario('rover', values)


@pytest.mark.parametrize('name', ['law', 'law_parameters'])
def test_no_running_node_can_be_told_to_load_code(name):
    with pytest.raises(InputError, match='cannot change while the node runs'):
        guidance_settings().changed({name: 'mine:Law'})


def raising():
    raise KeyError('gain')


@pytest.mark.parametrize(('min_speed', 'sent'), [(0, STOP), (10, None)])
@pytest.mark.parametrize(
    ('fault', 'words'),
    [
        (raising, "the law failed with KeyError: 'gain'"),
        (lambda: Command(15, math.nan), 'not finite'),
        (lambda: None, 'TypeError'),
    ],
)
def test_a_law_that_fails_sets_off_the_failsafe_until_it_is_disabled(
    fault, words, min_speed, sent
):
    class Law:
        def steer(self, orbit, agent, dt, settings):
            return fault() if step == 5 else Command(15, 0.1)

    guidance, seen = Guidance(guidance_settings(min_speed=min_speed), Law), []
    for step in range(1, 13):
        now, guidance.enabled = step / 20, step != 10
        guidance.take_odometry(Pose(15j * now, math.pi / 2), now, now)
        guidance.take_orbit(Orbit(Ellipse(-200, 0, 200, 200, 0)), now, now)
        seen.append((guidance.step(now), guidance.status, guidance.cause))
    commands, statuses, causes = zip(*seen, strict=True)
    assert statuses == (*['orbiting'] * 4, *['law failed'] * 5, 'disabled', *['orbiting'] * 2)
    assert np.isfinite(commands[4]).all()
    assert set(commands[5:9]) == {sent}
    assert all(words in cause for cause in causes[4:9])


def test_the_standoff_is_kept_from_a_law_that_flies_at_the_convoy_and_then_fails():
    class Rammer:
        calls = 0

        def steer(self, orbit, agent, dt, settings):
            self.calls += 1
            bearing = np.angle((orbit.ellipse.centre - agent.pose.position) / agent.velocity)
            return Command(settings.speed, bearing if self.calls < 150 else math.nan)

    scenario = load_scenario('road_convoy', {'duration': 45, 'rate': 5})
    run = evaluate(scenario, guidance=Guidance(scenario.guidance, Rammer))
    assert run.statuses[-1] == 'law failed'
    assert run.standoff <= run.ranges.min() < 1.5 * run.standoff


@pytest.mark.parametrize(
    ('fault', 'words'),
    [
        (raising, "the fit failed with KeyError: 'gain'"),
        (lambda: Orbit(Ellipse(math.nan, 0, 100, 100, 0)), 'not finite'),
        (lambda: Orbit(Ellipse(0, 0, 100, 100, 0), np.full(3, math.nan)), 'not finite'),
        (lambda: Orbit(Ellipse(0, 0, 100, 0, 0)), 'has no size'),
    ],
)
def test_a_fit_that_fails_gives_no_orbit_and_is_tried_again_later(fault, words):
    class Fit:
        def update(self, targets, dt, settings):
            return fault() if now == 2 else Orbit(Ellipse(0, 0, 100, 100, 0))

    core, gaps = Encirclement(encirclement_settings(target_topics=['a'], rate=2), Fit), {}
    for now in np.arange(1, 14, 0.5):
        core.take_report(0, Report(now, 0j), now)
        if core.step(now) is None and now >= 2:
            gaps[now] = core.warnings[0]
    assert list(gaps) == np.arange(2, 12, 0.5).tolist()
    assert all(words in warning for warning in gaps.values())
    assert core.warnings == []
