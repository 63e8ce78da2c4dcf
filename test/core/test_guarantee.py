"""What a profile guarantees, and the warning when a target breaks its limits."""

import re

import numpy as np
import pytest
from support import PROFILES, encirclement_settings, guidance_settings

from convoy_guidance_ros.bringup import plan
from convoy_guidance_ros.bringup.check.findings import of_guarantee
from convoy_guidance_ros.core.encirclement import Encirclement
from convoy_guidance_ros.core.guarantee import guarantee
from convoy_guidance_ros.core.tracking import Report


def judged(max_target_speed, max_speed=15.0, **more):
    shared = {'max_target_speed': max_target_speed, 'max_speed': max_speed}
    return guarantee(encirclement_settings(**shared, **more), guidance_settings(**shared))


@pytest.mark.parametrize('profile', PROFILES)
def test_every_shipped_vehicle_has_its_standoff_guaranteed(profile):
    found = of_guarantee(plan.vehicle(profile, 'all', False, False))
    assert str(found).startswith('ok    standoff  guaranteed: ')


def test_the_promise_says_where_a_fence_ends_it():
    fenced = guidance_settings(max_target_speed=5, geofence=[0, 0, 900, 0, 0, 900])
    assert 'airspace comes first' in str(
        guarantee(encirclement_settings(max_target_speed=5), fenced)
    )
    assert 'airspace' not in str(judged(5))


@pytest.mark.parametrize(('fastest', 'wind'), [(13.0, 0), (20.1, 0), (9.37, 4.2)])
def test_either_number_that_is_advised_would_do(fastest, wind):
    (obstacle,) = judged(fastest, max_wind=wind).obstacles
    assert 'cannot be sure to outrun' in obstacle
    agent, target = map(float, re.findall(r"speed' of ([\d.]+)", obstacle))
    assert not judged(fastest, agent, max_wind=wind).obstacles
    assert not judged(target, max_wind=wind).obstacles
    assert judged(1.02 * target, max_wind=wind).obstacles


@pytest.mark.parametrize(('fastest', 'cause'), [(5, 'may pass for a fault'), (10, 'outrun')])
def test_the_wind_that_is_promised_is_the_most_that_passes(fastest, cause):
    wind = float(re.search(r'up to ([\d.]+)', str(judged(fastest)))[1])
    assert not judged(fastest, max_wind=wind).obstacles
    assert cause in str(judged(fastest, max_wind=wind + 0.1))


def test_guidance_must_be_told_the_targets_speed_too():
    found = guarantee(encirclement_settings(), guidance_settings())
    assert str(found) == "not guaranteed: guidance_node needs the 'max_target_speed' of 5 m/s too"


def limits_broken(track, rate=5, noise=0.0):
    settings = encirclement_settings(
        target_topics=['a'], max_target_speed=10, max_target_acceleration=2
    )
    core, draw, said = Encirclement(settings), np.random.default_rng(0), ''
    for now in np.arange(1, 40 * rate) / rate:
        core.take_report(0, Report(now, track(now) + noise * complex(*draw.normal(size=2))), now)
        core.step(now)
        said += ' '.join(core.warnings)
    return set(re.findall(r"a: over '(\w+)', so the standoff is not guaranteed", said))


@pytest.mark.parametrize('rate', [1, 5])
def test_a_target_that_is_too_fast_or_brakes_too_hard_is_named(rate):
    assert limits_broken(lambda t: 12 * t, rate) == {'max_target_speed'}
    assert limits_broken(lambda t: 9 * min(t, 30), rate) == {'max_target_acceleration'}


@pytest.mark.parametrize(('rate', 'noise'), [(1, 0), (5, 0), (1, 3), (5, 3)])
def test_one_that_drives_at_its_limits_is_not(rate, noise):
    assert not limits_broken(lambda t: 50 * np.exp(0.2j * t), rate, noise)
